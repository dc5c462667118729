import { sql } from "drizzle-orm";
import { expect, test } from "vitest";
import { db, query } from "@/db/client";
import { createWorld, file, value, type World } from "@/testing/world";
import { addBeneficiary, editBeneficiary } from "./edit-beneficiary";
import { findByAccount } from "./find-by-account";
import { listVersions } from "./history";
import { getImport, listImports } from "./import-queries";
import { getBeneficiary, searchBeneficiaries } from "./queries";
import { uploadBeneficiaries } from "./upload-beneficiaries";

const withNames = "payee_id,provider,account,name";
const everyone = async ({ payer }: World) => (await searchBeneficiaries(payer)).items;
const faultsOf = async (world: World, upload: { reference: string }) =>
  (await world.problems(upload)).map(({ row, column, code }) => [row, column, code]);

test("changes nothing when a file is imported again, even with its numbers spelt another way", async () => {
  const world = await createWorld();
  expect(await world.register(["A,MOMO,0710000001", "B,POST,00451208"])).toMatchObject({ status: "done", added: 2 });
  const before = await everyone(world);
  const again = await world.register(["A,MOMO,+254 710 000 001", "B,POST,0045 1208"]);
  expect(again).toMatchObject({ status: "done", rowsRead: 2, added: 0, changed: 0 });
  expect(await everyone(world)).toEqual(before);
  expect((await listVersions(before[0])).items).toHaveLength(1);
});

test("imports nothing if any row is faulty, and names each fault by row and column", async () => {
  const world = await createWorld();
  await world.register(["A,POST,00451208"]);
  const before = await everyone(world);
  const upload = await world.register([
    "A,POST,00451209",
    "B,MOMO,0710000001",
    "C,MOMO,2.54712E+11",
    "D,POST,7.3051200004417E+18",
    "E,NOWHERE,00451210",
    ",POST,00451211",
    "G,MOMO,071",
    "1.23457E+11,POST,00451212",
  ]);
  expect(upload).toMatchObject({ status: "needs_fixing", problemCount: 6, added: 0, changed: 0 });
  expect(await faultsOf(world, upload)).toEqual([
    [4, "account", "spreadsheet_exponent"],
    [5, "account", "spreadsheet_exponent"],
    [6, "provider", "provider_unknown"],
    [7, "payee_id", "value_missing"],
    [8, "account", "account_bad_phone"],
    [9, "payee_id", "spreadsheet_exponent"],
  ]);
  expect(await everyone(world)).toEqual(before);
});

test("refuses a payee who is on two rows, and points to the first", async () => {
  const world = await createWorld();
  const upload = await world.register(["A,POST,00451208", "B,POST,00451209", "A,POST,00451210"]);
  expect(await world.problems(upload)).toEqual([
    { row: 4, column: "payee_id", code: "payee_repeated", params: { payeeId: "A", firstRow: 2 } },
  ]);
  expect(await everyone(world)).toEqual([]);
});

test("takes a newcomer with no account, who cannot be paid until they have one", async () => {
  const world = await createWorld();
  await world.register(["A,POST,", "B,,"]);
  expect((await everyone(world)).map(({ obstacle }) => obstacle)).toEqual(["no_account", "no_provider_or_account"]);
  expect(await faultsOf(world, await world.upload(["A,10"]))).toEqual([[2, "payee_id", "payee_no_account"]]);
  await world.register(["A,POST,00451208"]);
  expect(await world.upload(["A,10"], { cycle: "2027-02" })).toMatchObject({ state: "awaiting_approval" });
});

test("keeps what is there for an empty cell", async () => {
  const world = await createWorld();
  await world.register(["A,POST,00451208,First Name", "B,POST,00451209,Kept Name"], world.payer, withNames);
  const upload = await world.register(["A,,,Second Name", "B,,,"], world.payer, withNames);
  expect(upload).toMatchObject({ status: "done", changed: 1 });
  expect(await everyone(world)).toMatchObject([
    { name: "Second Name", accountEnding: "1208", provider: { code: world.codes.post }, version: 2 },
    { name: "Kept Name", accountEnding: "1209", version: 1 },
  ]);
});

test("never pairs one provider with another's account", async () => {
  const world = await createWorld();
  await world.register(["A,POST,00451208", "B,POST,00451209"]);
  expect(await faultsOf(world, await world.register(["A,MOMO,", "B,,00451210"]))).toEqual([
    [2, "account", "account_needed"],
    [3, "provider", "provider_needed"],
  ]);
});

test("imports an IBAN whose national check digits are wrong, with a warning", async () => {
  const world = await createWorld();
  const upload = await world.register(["A,POST,BE41539007547035"]);
  expect(upload).toMatchObject({ status: "done", added: 1, warningCount: 1, problemCount: 0 });
  expect(await faultsOf(world, upload)).toEqual([[2, "account", "account_national_check"]]);
});

test("keeps who changed what, even between two accounts that end alike", async () => {
  const world = await createWorld();
  const first = await world.register(["A,POST,00451208"]);
  const second = await world.register(["A,POST,99991208"], world.both);
  const [{ id }] = await everyone(world);
  value(await editBeneficiary(world.payer, id, { version: 2, active: false }));
  const beneficiary = value(await getBeneficiary(world.approver, id));
  const { items } = await listVersions(beneficiary);
  expect(items).toMatchObject([
    { version: 3, actorName: world.payer.name, importReference: null, changed: ["active"] },
    { version: 2, actorName: world.both.name, importReference: second.reference, changed: ["accountEnding"] },
    { version: 1, importReference: first.reference, before: undefined, changed: ["providerName", "accountEnding"] },
  ]);
  expect(items[2].at.getTime()).toBeGreaterThanOrEqual(first.createdAt.getTime());
  expect((await listVersions(beneficiary, 2)).items).toEqual([items[2]]);
});

test("lets two organisations use one payee id, and shows neither the other's records", async () => {
  const [ours, theirs] = [await createWorld(), await createWorld()];
  const upload = await ours.register(["A,POST,00451208"]);
  expect(await theirs.register(["A,POST,00457777"])).toMatchObject({ added: 1, changed: 0 });
  const [beneficiary] = await everyone(ours);
  const { id } = beneficiary;
  expect(await everyone(theirs)).toMatchObject([{ payeeId: "A", accountEnding: "7777" }]);

  const stranger = theirs.payer;
  const programme = ours.codes.programme;
  expect((await searchBeneficiaries(stranger, { organisation: ours.codes.organisation })).items).toEqual([]);
  expect((await searchBeneficiaries(stranger, { sameAccountAs: id })).items).toEqual([]);
  expect(await getBeneficiary(stranger, id)).toMatchObject({ code: "beneficiary_not_found" });
  expect(await findByAccount(stranger, { account: "00451208" })).toMatchObject({ code: "beneficiary_not_found" });
  expect(await editBeneficiary(stranger, id, { version: 1, name: "X" })).toMatchObject({
    code: "beneficiary_not_found",
  });
  expect(await addBeneficiary(stranger, { programme, payeeId: "B" })).toMatchObject({ code: "programme_not_found" });
  expect(await uploadBeneficiaries(stranger, { programme }, file("x"))).toMatchObject({ code: "programme_not_found" });
  expect(await getImport(stranger, upload.reference)).toMatchObject({ code: "import_not_found" });
  expect((await listImports(stranger)).items.map(({ programme }) => programme.code)).toEqual([theirs.codes.programme]);
  expect(await everyone(ours)).toEqual([beneficiary]);
});

test("leaves no account in the clear in any table", async () => {
  const world = await createWorld();
  const accounts = ["710555001", "0088776601", "0088776602", "0088776603", "0088776604", "0088776605"];
  await world.register([`FINDABLE,MOMO,0${accounts[0]}`, `B,POST,${accounts[1]}`]);
  await world.register([`B,MOMO,${accounts[2]}`]);
  const input = { payeeId: "C", provider: world.codes.post, account: accounts[3] };
  const { id } = value(await addBeneficiary(world.payer, input, "key"));
  value(await editBeneficiary(world.payer, id, { version: 1, account: accounts[4] }));
  value(await findByAccount(world.payer, { account: accounts[4] }));
  await findByAccount(world.payer, { account: accounts[5] });
  await world.finished((await world.start(["FINDABLE,10"])).reference);

  const tables = await query<{ name: string }>(
    db(),
    sql`select format('%I.%I', schemaname, tablename) as name from pg_tables where schemaname in ('public', 'pgboss')`,
  );
  let everything = "";
  for (const { name } of tables) {
    everything += JSON.stringify(await query(db(), sql`select t::text from ${sql.raw(name)} t`));
  }
  expect(everything).toContain("FINDABLE");
  const spellings = accounts.flatMap((account) => [account, Buffer.from(account).toString("hex")]);
  expect(spellings.filter((spelling) => everything.includes(spelling))).toEqual([]);
});
