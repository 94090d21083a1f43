// A sheet of an xlsx workbook as tab-separated text, row for line, so that one reader serves both.
import { InputError } from "../core/errors.js";
import { LARGEST_COMPRESSION } from "./binary/bytes.js";
import type { Remarks } from "./capture.js";
import type { TextOptions } from "./options.js";

const ENTRY = "PK\x03\x04";
const END_OF_DIRECTORY = "PK\x05\x06";
const LARGEST_PART_BYTES = 1 << 28;

interface Sheet {
  sheet: string;
  data: unknown[][];
}

export function isWorkbook(bytes: Buffer): boolean {
  return bytes.toString("latin1", 0, 4) === ENTRY;
}

function unreadable(): InputError {
  return new InputError("it is not an xlsx workbook, or is cut short or damaged; save it again as xlsx or CSV.");
}

/** The library allocates what each part claims to need, and takes an archive without an end for whole. */
function checkArchive(bytes: Buffer): void {
  if (!bytes.includes(END_OF_DIRECTORY, -65_557, "latin1")) throw unreadable();
  for (let at = 0; at >= 0 && at + 30 <= bytes.length; at = bytes.indexOf(ENTRY, at + 30, "latin1")) {
    const size = bytes.readUInt32LE(at + 22);
    const name = bytes.toString("latin1", at + 30, at + 30 + bytes.readUInt16LE(at + 26));
    // All ones refers to a longer field, which streaming writers use whatever the size.
    if (size === 0xffffffff || !/\.(?:xml|rels)$/.test(name)) continue;
    if (size > LARGEST_COMPRESSION * bytes.length) throw unreadable();
    if (size > LARGEST_PART_BYTES) throw new InputError(`${name} in it is larger than 256 MiB; save the sheet as CSV.`);
  }
}

function holdsNumbers({ data }: Sheet): boolean {
  const isNumber = (cell: unknown): boolean => /^[+−-]?\d[\d.,e+-]*$/i.test(String(cell));
  const counts = data.map((row) => row.filter(isNumber).length);
  return counts.filter((count) => count > 1).length > 1 || counts.filter((count) => count > 0).length > 20;
}

function chooseSheet(sheets: Sheet[], asked: string | undefined, remarks: Remarks): Sheet {
  const names = (list: Sheet[]): string => list.map(({ sheet }) => `"${sheet}"`).join(", ");
  if (asked !== undefined) {
    const found = sheets.find(({ sheet }) => sheet.toLowerCase() === asked.toLowerCase()) ?? sheets[Number(asked) - 1];
    if (found) return found;
    throw new InputError(`--sheet ${asked} matches none of its sheets, which are ${names(sheets)}.`);
  }
  const filled = sheets.filter(holdsNumbers);
  if (filled.length > 1) throw new InputError(`the sheets ${names(filled)} hold numbers; choose one with --sheet.`);
  if (filled.length === 1 && sheets.length > 1) remarks.notes.push(`the numbers are on the sheet ${names(filled)}.`);
  return filled[0] ?? sheets[0];
}

export async function sheetAsText(bytes: Buffer, options: TextOptions, remarks: Remarks): Promise<Buffer> {
  checkArchive(bytes);
  const { default: readWorkbook } = await import("read-excel-file/node");
  const sheets = await readWorkbook(bytes).catch(() => []);
  if (sheets.length === 0) throw unreadable();
  const written = (cell: unknown): string => {
    if (typeof cell === "number") return String(cell).replace(".", options.decimal === "comma" ? "," : ".");
    return cell instanceof Date ? cell.toJSON() : String(cell ?? "").replace(/[\t\r\n"]+/g, " ");
  };
  const { data } = chooseSheet(sheets, options.sheet, remarks);
  return Buffer.from(data.map((row) => `${row.map(written).join("\t")}\n`).join(""));
}
