import { Command, InvalidArgumentError, Option } from "commander";
import { version } from "@/package.json";
import { exitAfter } from "./exit";

function port(text: string): number {
  if (/^\d{1,5}$/.test(text) && Number(text) <= 65535) return Number(text);
  throw new InvalidArgumentError("A port is a number from 0 to 65535.");
}

function path(text: string): string {
  if (text.trim()) return text;
  throw new InvalidArgumentError("It cannot be empty.");
}

// Each command is imported only when it runs, so that none waits for another's libraries to load.
const program = new Command("annona").description("A government payments portal").version(version);

program
  .command("sandbox")
  .description("run everything on this machine, with demo sign-in and simulated providers")
  .option("--port <port>", "the portal's port; 0 picks a free one", port, 3000)
  .option("--data <dir>", "where to keep the data; the same folder resumes", path, ".annona")
  .option("--setup <file>", "a set-up file to use in place of the sample data", path)
  .action(async (options) => (await import("./commands/sandbox")).sandbox(options));

program
  .command("serve")
  .description("run the portal and the API")
  .addOption(new Option("--port <port>", "the port to listen on").env("PORT").argParser(port).default(3000))
  .addOption(new Option("--host <address>", "the address to listen on").env("ANNONA_HOST").default("0.0.0.0"))
  .action(async (options) => (await import("./commands/serve")).serve(options));

program
  .command("worker")
  .description("run the jobs that check files, pay and seal the books")
  .action(async () => (await import("./commands/worker")).worker());

program
  .command("migrate")
  .description("bring the database up to date")
  .action(async () => (await import("./commands/migrate")).migrate());

program
  .command("keys")
  .description("print a new key file for ANNONA_KEYS")
  .action(async () => (await import("./commands/keys")).keys());

program
  .command("apply")
  .description("create or update what a set-up file describes")
  .argument("<file>", "the set-up file, in JSON", path)
  .option("--data <dir>", "a sandbox's folder, in place of DATABASE_URL", path)
  .action(async (file, options) => (await import("./commands/apply")).apply(file, options));

program
  .command("verify")
  .description("check the books and their seals")
  .option("--data <dir>", "a sandbox's folder, in place of DATABASE_URL", path)
  .action(async (options) => (await import("./commands/verify")).verify(options));

function column(text: string, earlier: Record<string, string> = {}): Record<string, string> {
  const [, name, header] = /^\s*(\w+)\s*=\s*(\S.*)$/.exec(text) ?? [];
  if (name && header) return { ...earlier, [name]: header.trim() };
  throw new InvalidArgumentError('Write it like "amount=Net pay".');
}

const check = program.command("check").description("read a file as the portal would, without a database");

function checkTable(name: string): Command {
  return check
    .command(name)
    .argument("<file>", "a CSV, TSV or XLSX file", path)
    .option("--encoding <name>", "the code page of a text file, such as windows-1256")
    .option("--sheet <name>", "the sheet to read, in a workbook with several")
    .option("--column <name=header>", "which header is a column; may be repeated", column);
}

checkTable("batch")
  .description("print a batch file's payments as they are read, and its problems")
  .requiredOption("--currency <code>", "the programme's currency, such as KES")
  .addOption(new Option("--decimal <mark>", "the amounts' decimal mark").choices(["point", "comma"]))
  .action(async (file, options) => (await import("./commands/check")).checkBatch(file, options));

checkTable("beneficiaries")
  .description("print a beneficiary file's rows as they are read, and its problems")
  .requiredOption("--country <code>", "the country of local phone numbers, such as KE")
  .addOption(new Option("--decimal <mark>").choices(["point", "comma"]).hideHelp())
  .action(async (file, options) => (await import("./commands/check")).checkBeneficiaries(file, options));

await exitAfter(() => program.parseAsync());
