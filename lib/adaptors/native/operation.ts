import { z } from "zod";
import type { Actor } from "@/lib/core/access/actor";
import type { ErrorCode } from "@/lib/core/errors";
import type { Upload } from "@/lib/core/files";
import { line } from "@/lib/core/parse";
import { ok, type Result } from "@/lib/core/result";
import { flavours, type CsvFlavour, type Download } from "@/lib/core/tables/write-csv";

export const basePath = "/api/v1";

type ParamsIn<Path> = Path extends `${string}{${infer Name}}${infer Rest}` ? Name | ParamsIn<Rest> : never;

export interface Call<Name extends string = string, Query = unknown> {
  actor: Actor;
  params: Record<Name, string>;
  query: Query;
  /** Left for the use case to parse, so that it checks role and scope first and audits the refusal. */
  body: unknown;
  /** The request's body, unread, for an operation that takes a file. */
  upload: Upload;
  flavour: CsvFlavour;
  requestKey: string | undefined;
}

interface Description {
  /** The name that generated clients give it. */
  id: string;
  method: "GET" | "POST" | "PUT" | "PATCH";
  summary: string;
  /** For the reader. The use case enforces it. */
  role: string;
  /** The use case's own input schema, or a file as the raw body. */
  body?: z.ZodType | "file";
  maxBodyMb?: number;
  status?: 200 | 201 | 202;
  /** Its own refusals, beyond those that any call can meet. */
  refusals?: ErrorCode[];
}

interface Declaration<Path extends string, Query extends z.ZodRawShape, Reply> extends Description {
  path: Path;
  query?: Query;
  reply: Reply;
  handle(
    call: Call<ParamsIn<Path>, z.output<z.ZodObject<Query>>>,
  ): Promise<Result<NoInfer<Reply extends z.ZodType ? z.output<Reply> : Download>>>;
}

export interface Operation extends Description {
  path: string;
  query: z.ZodObject;
  reply: z.ZodType | "csv";
  maxBodyMb: number;
  status: 200 | 201 | 202;
  handle(call: Call): Promise<Result<unknown>>;
}

const uploadQuery = { fileName: line(200).optional().describe("The name to show for the file") };
const downloadQuery = {
  for: z
    .enum(flavours)
    .optional()
    .describe(
      "`plain` CSV unless given. `xlsx` is a workbook. `excel` is CSV that keeps accents and long ids in Excel",
    ),
};

/** Declares an operation. Its route and its part of the OpenAPI document both come from this. */
export function operation<
  const Path extends string,
  Reply extends z.ZodType | "csv",
  Query extends z.ZodRawShape = Record<never, never>,
>(declared: Declaration<Path, Query, Reply>): Operation {
  const query = z.strictObject({
    ...declared.query,
    ...(declared.body === "file" && uploadQuery),
    ...(declared.reply === "csv" && downloadQuery),
  });
  return { maxBodyMb: 1, status: 200, ...declared, query };
}

/** Turns a use case's value into a reply, and passes a refusal on. */
export async function present<Value, Reply>(
  outcome: Promise<Result<Value>>,
  view: (value: Value) => Reply | Promise<Reply>,
): Promise<Result<Reply>> {
  const result = await outcome;
  return result.ok ? ok(await view(result.value)) : result;
}
