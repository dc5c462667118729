import iconv from "iconv-lite";
import { describe, expect, test } from "vitest";
import { batchQuestion, readBatch } from "@/lib/batches/read-batch";
import { batchInBrief, outcomeOf, sourceOf, type TestFile } from "@/testing/tables";
import { explainFault } from "../result";
import { limits } from "./limits";

const rows = "B-1,40.00\nB-2,55.00\n";
const clean = `payee_id,amount\n${rows}`;
const read = ["B-1 40.00", "B-2 55.00"];
const question = (file: TestFile) => batchQuestion(sourceOf(file), { currency: "KES" });
const message = async (file: TestFile) =>
  (await outcomeOf(readBatch(sourceOf(file), { currency: "KES" }))).stopped.map(explainFault).join(" ");

describe("headers", () => {
  test.each([
    "Payee ID,AMOUNT",
    "PayeeId,Amount (KES)",
    "N° du bénéficiaire,Montant en KSh",
    "ID del beneficiario,Importe [KES]",
    "id,amount_kes",
    "id,KES Amount",
  ])("knows %s", async (header) => expect(await batchInBrief(`${header}\n${rows}`)).toEqual(read));

  test.each([
    [`id,Amount (USD)\n${rows}`, "file 1 currency_differs"],
    [`id,Amount €\n${rows}`, "file 1 currency_differs"],
    [`id,Amount (cents)\n${rows}`, "file 1 ambiguous_columns"],
    [`id,Amount,Net pay\nB-1,50,40`, "file 1 ambiguous_columns"],
    [`id,Amount,Amount after fees\nB-1,50,40`, "file 1 ambiguous_columns"],
    [`id,amount,amount\nB-1,50,40`, "file 1 column_repeated"],
    [`payee_id,narration\nB-1,Rent`, "file 1 column_missing"],
    [rows, "file 0 header_missing"],
    ["payee_id,amount\n\n", "file 0 file_no_rows"],
    [`B-0,10.00\n${clean}`, "file 1 row_above_header"],
    [`${clean}amount,payee_id\n10,11`, "file 4 header_changed"],
    [`${clean}payee_id,Amount (USD)\nB-3,11`, "file 4 header_changed"],
  ])("stops at %j", async (file, problem) => expect(await batchInBrief(file)).toEqual([problem]));

  test("skips titles, and a header that is repeated further down", async () => {
    expect(await batchInBrief(`Child grant, January\nCycle,2027-01\n\n${clean}\uFEFF"Payee ID",Amount\nB-3,1`)).toEqual(
      [...read, "B-3 1.00"],
    );
  });

  test("asks about unknown headers, and takes the answer", async () => {
    const file = "Orodha\nMlipwaji;Kiasi\nB-1;40,00";
    const columns = { payee_id: "mlipwaji", amount: "Kiasi" };
    expect(await question(file)).toMatchObject({
      kind: "columns",
      headers: ["Mlipwaji", "Kiasi"],
      preview: [["B-1", "40,00"]],
    });
    expect(await batchInBrief(file, "KES", { given: { columns } })).toEqual(["B-1 40.00"]);
    expect(await batchInBrief(file, "KES", { remembered: { columns } })).toEqual(["B-1 40.00"]);
    expect(await batchInBrief("id,amount,Kiasi\nB-1,1,2", "KES", { remembered: { columns } })).toEqual(["B-1 1.00"]);
  });

  test.each([
    ["Kiasi (USD)", "currency_differs"],
    ["Kiasi ('000)", "header_scaled"],
  ])("refuses %s even when it is chosen", async (amount, code) => {
    expect(await batchInBrief(`id,${amount}\n${rows}`, "KES", { given: { columns: { amount } } })).toEqual([
      `file 1 ${code}`,
    ]);
  });
});

describe("rows", () => {
  test("are numbered as a spreadsheet shows them", async () => {
    const file = 'sep=;\r\nTitle\r\n\r\nid;amount;narration\r\nB-1;1;"Two\r\nlines"\r\n;;\r\nB-2;0;\r\n';
    expect(await batchInBrief(file)).toEqual(["B-1 1.00 Two lines", "6 amount amount_not_positive"]);
  });

  test.each([
    ["B-1,1,500,Rent", "2 row row_too_wide"],
    ["B-1,1,500", "2 amount amount_split"],
    ["B-1,62,45,", "2 amount amount_split"],
    ['B-1,1,"Rent\nB-2,2,Fees"', "2 row quote_holds_rows"],
    ['B-1,1,"Rent\nB-2,2,Fees', "file 2 quote_unclosed"],
    ['B-1,1,"Rent\nB-2,2,"Fees"', "file 2 quote_unclosed"],
    ['B-1,1,5" pipe', 'B-1 1.00 5" pipe'],
    ["B-1,1,Rent\0", "2 narration control_characters"],
    ["B-1,1,'=1+1", "B-1 1.00 =1+1"],
    ["B-1,1,'t Zand", "B-1 1.00 't Zand"],
    ['="0012",1', "0012 1.00"],
    ["'0012,1", "0012 1.00"],
    ["\u200F٠٠١٢\u200E,1", "0012 1.00"],
    ["2.54712E+11,1", "2 payee_id spreadsheet_exponent"],
    ["1012.0,1", "2 payee_id spreadsheet_decimals"],
    ["1-Mar,1", "2 payee_id spreadsheet_date"],
    ["---,1", "2 payee_id id_unreadable"],
    ["#N/A,1", "2 payee_id spreadsheet_error"],
  ])("take %j as %s", async (row, outcome) =>
    expect(await batchInBrief(`payee_id,amount,narration\n${row}`)).toEqual([outcome]),
  );

  test("must be in the programme's currency", async () => {
    expect(await batchInBrief("id,amount,currency\nB-1,1,ksh\nB-2,1,USD")).toEqual([
      "B-1 1.00",
      "3 currency currency_differs",
    ]);
  });
});

describe("a totals row", () => {
  const withFoot = (foot: string) => batchInBrief(`payee_id,amount,narration\n${rows}${foot}`);

  test.each([
    "Total,95.00",
    "TOTAL GÉNÉRAL :,95",
    "Suma total,KES 95",
    ",95.00",
    ",95.00,Total",
    "Total,95,2",
    "Total (2 payments),95",
    "Total for January,95",
    "Total,95\nCount,2",
    "Total,",
  ])("%j is checked and not paid", async (foot) => expect(await withFoot(foot)).toEqual(read));

  test.each([
    ["Total,96.00", "4 amount total_differs"],
    [",96.00", "4 amount total_differs"],
    ["Total,95,3 payments", "4 row total_differs"],
    ["Count,3", "4 row total_differs"],
    [",95.00,Rent", "4 payee_id value_missing"],
    ["TOTAL-001,95.00", "TOTAL-001 95.00"],
    ["Total Sample Ltd,95.00", "Total Sample Ltd 95.00"],
  ])("%j gives %s", async (foot, outcome) => expect(await withFoot(foot)).toEqual([...read, outcome]));

  test("may hold the count where the id would be", async () => {
    expect(await batchInBrief("Line,id,amount\n1,7,40\n2,8,55\nTotal,2,95")).toEqual(["7 40.00", "8 55.00"]);
  });

  test("is a fault anywhere but at the foot", async () => {
    expect(await withFoot("Total,95\nB-3,1")).toEqual([...read, "4 row total_misplaced", "B-3 1.00"]);
    expect(await withFoot(",95\nB-3,1")).toEqual([...read, "4 payee_id value_missing", "B-3 1.00"]);
  });

  test("does not hide the rows' own faults", async () => {
    const { rows: all } = await outcomeOf(readBatch(sourceOf(`${clean}B-3,x\nTotal,99`), { currency: "KES" }));
    expect(all.slice(2)).toMatchObject([
      { row: 4, faults: [{ code: "amount_unreadable" }] },
      {
        row: 5,
        payeeId: "",
        amountMinor: null,
        faults: [{ code: "total_differs", params: { stated: "99.00 KES", found: "95.00 KES" } }],
      },
    ]);
  });
});

describe("encodings", () => {
  const narrated = (text: string, encoding: string) => iconv.encode(`id,amount,narration\nB-1,1,${text}\n`, encoding);

  test.each([
    ["منحة الطفل", "windows-1256"],
    ["Пособие", "windows-1251"],
    ["Año", "windows-1252"],
    ["Zasiłek", "windows-1250"],
    ["Aide école", "cp850"],
  ])("asks about %s, and offers %s", async (text, encoding) => {
    const file = narrated(text, encoding);
    expect(await batchInBrief(file)).toEqual(["file 2 ambiguous_encoding"]);
    expect(await question(file)).toMatchObject({
      options: expect.arrayContaining([
        {
          value: encoding,
          preview: [
            ["id", "amount", "narration"],
            ["B-1", "1", text],
          ],
        },
      ]),
    });
    expect(await batchInBrief(file, "KES", { given: { encoding } })).toEqual([`B-1 1.00 ${text}`]);
    expect(await batchInBrief(file, "KES", { remembered: { encoding } })).toEqual([`B-1 1.00 ${text}`]);
  });

  test("does not ask when the cells that are used read the same in every page", async () => {
    const file = iconv.encode("Bénéficiaire;Montant;Ville;Motif\nB-1;1\u00A0500,00 €;Peña;Santé", "windows-1252");
    expect(await batchInBrief(file, "EUR")).toEqual(["B-1 1500.00 Santé"]);
  });

  test("does not let a remembered page garble UTF-8", async () => {
    expect(await batchInBrief(narrated("Año", "utf-8"), "KES", { remembered: { encoding: "windows-1256" } })).toEqual([
      "B-1 1.00 Año",
    ]);
  });

  test("finds a byte that is not UTF-8 deep in the file", async () => {
    const withTail = (first: string) =>
      Buffer.concat([
        Buffer.from(`id,amount,narration\nB-0,1,${first}\n${"B-1,1,\n".repeat(30_000)}`),
        Buffer.from("B-2,1,Año\n", "latin1"),
      ]);
    expect(await batchInBrief(withTail("Rent"))).toEqual(["file 30003 ambiguous_encoding"]);
    expect((await batchInBrief(withTail("Santé"))).at(-1)).toBe("30003 narration text_damaged");
  });

  test("does not read UTF-16 that ends in half a digit as a smaller amount", async () => {
    expect(await batchInBrief(Buffer.from("id,amount\nB-1,405", "utf16le").subarray(0, -1))).toEqual([
      "2 amount text_damaged",
    ]);
  });

  test.each(["klingon", "base64", "__proto__"])("refuses the encoding %s", async (encoding) => {
    expect(await batchInBrief(clean, "KES", { given: { encoding } })).toEqual(["file 0 encoding_unknown"]);
  });

  test.each([
    [Buffer.from("d0cf11e0a1b11ae1", "hex"), "old Excel file"],
    [Buffer.from("%PDF-1.7\n"), "a PDF"],
    [Buffer.from("<html><table>"), "a web page"],
    [Buffer.from("89504e470d0a1a0a0000000d49484452", "hex"), "not a text file"],
  ])("says what another kind of file is (%#)", async (file, kind) => expect(await message(file)).toContain(kind));
});

test("a question names the value and both readings, and never an account", async () => {
  expect(await message("id;amount\nB-1;7.000")).toMatch(/7\.000.*“point” \(7\.00\).*“comma” \(7000\.00\)/);
  expect(await message("Sample,Bank,Rent,AC 00451208\nB-1,x,y,1")).not.toContain("00451208");
});

describe("limits", () => {
  /** A file that repeats `piece` up to `size`, and counts how far it was read. */
  function endless(start: string, piece: string, size: number = limits.fileBytes) {
    const bytes = Buffer.from(piece.repeat(2 ** 16 / piece.length));
    const source = {
      size,
      furthest: 0,
      async *read(_start = 0, end = size) {
        yield Buffer.from(`\uFEFF${start}`);
        for (let at = 0; at < end; at += bytes.length) {
          source.furthest = Math.max(source.furthest, at);
          yield bytes;
        }
      },
    };
    return source;
  }

  test.each([
    ["B-1,", "x", "file 2 cell_over_limit"],
    ['B-1,"', "x\n", "file 2 quote_unclosed"],
    ["B-1,", "x,", "file 2 columns_over_limit"],
    ["B-1,", ",", "file 2 row_over_limit"],
    ["", "\n", "file 0 file_too_many_rows"],
  ])("%j and then %j for ever is refused early", async (start, piece, problem) => {
    const source = endless(`id,amount\n${start}`, piece);
    expect(await batchInBrief(source)).toEqual([problem]);
    expect(source.furthest).toBeLessThan(2 ** 24);
  });

  test("a file that is too large is not read at all", async () => {
    const source = endless(clean, "x", limits.fileBytes + 1);
    expect(await batchInBrief(source)).toEqual(["file 0 file_over_limit"]);
    expect(source.furthest).toBe(0);
  });
});
