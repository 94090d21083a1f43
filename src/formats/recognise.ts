// Tells by its content what a file is, and reads it as far as can be done without knowing its purpose.
import { InputError } from "../core/errors.js";
import type { Capture, Remarks } from "./capture.js";
import type { TextOptions } from "./options.js";
import type { StoredTable } from "./table.js";
import { type Grid, readGrid } from "./text/grid.js";
import { asText } from "./text/lines.js";
import { isTouchstone, readTouchstone } from "./touchstone.js";
import { decodeLecroyWaveform, findWavedesc } from "./wavedesc.js";

export type Content =
  | { kind: "capture"; capture: Capture }
  | { kind: "network"; table: StoredTable }
  /** Columns of numbers, which could be a capture or a table. */
  | { kind: "grid"; grid: Grid; workbook: boolean };

export async function recognise(path: string, bytes: Buffer, options: TextOptions, remarks: Remarks): Promise<Content> {
  if (findWavedesc(bytes) >= 0) {
    return { kind: "capture", capture: { format: "lecroy-trc", channels: [decodeLecroyWaveform(bytes)] } };
  }
  const text = asText(bytes);
  if (!text) throw new InputError("it is in no format that pulsecal reads; export it from the scope as CSV.");
  if (isTouchstone(text, path)) return { kind: "network", table: readTouchstone(text, remarks) };
  const grid = readGrid(text, options, remarks);
  if (!grid) throw new InputError("it has no rows of numbers; give a capture, a table or a Touchstone file.");
  return { kind: "grid", grid, workbook: false };
}
