// Tells by its content what a file is, and reads it as far as can be done without knowing its purpose.
import { basename } from "node:path";
import { InputError } from "../core/errors.js";
import { isKeysightBin, readKeysightBin } from "./binary/keysight-bin.js";
import { isHdf5, readKeysightHdf5 } from "./binary/keysight-hdf5.js";
import { isTekIsf, readTekIsf } from "./binary/tek-isf.js";
import { isTekWfm, readTekWfm } from "./binary/tek-wfm.js";
import type { Capture, Remarks } from "./capture.js";
import { loadFile } from "./load.js";
import type { TextOptions } from "./options.js";
import { findIgnoringCase, samplesPathOf, settingsPathOf } from "./paths.js";
import { isRohdeSchwarzSettings, readRohdeSchwarz } from "./rohde-schwarz.js";
import type { StoredTable } from "./table.js";
import { type Grid, readGrid } from "./text/grid.js";
import { asText } from "./text/lines.js";
import { isTouchstone, readTouchstone } from "./touchstone.js";
import { decodeLecroyWaveform, findWavedesc } from "./wavedesc.js";
import { isWorkbook, sheetAsText } from "./workbook.js";

export type Content =
  | { kind: "capture"; capture: Capture }
  | { kind: "network"; table: StoredTable }
  /** Columns of numbers, which could be a capture or a table. */
  | { kind: "grid"; grid: Grid; workbook: boolean };

export interface Opened {
  /** Of the file with the numbers, which for a pair need not be the one that was named. */
  path: string;
  bytes: Buffer;
  /** The other half of a Rohde & Schwarz pair. */
  settings?: Buffer;
}

const BINARY_READERS: [(bytes: Buffer) => boolean, (bytes: Buffer, remarks: Remarks) => Capture | Promise<Capture>][] =
  [
    [
      (bytes) => findWavedesc(bytes) >= 0,
      (bytes) => ({ format: "lecroy-trc", channels: [decodeLecroyWaveform(bytes)] }),
    ],
    [isTekIsf, readTekIsf],
    [isTekWfm, readTekWfm],
    [isKeysightBin, readKeysightBin],
    [isHdf5, readKeysightHdf5],
  ];

/** Files that users may well offer, by how they begin. */
const FOREIGN: [string, string][] = [
  ["\xd0\xcf\x11\xe0", "an xls or password-protected workbook; save it as plain xlsx or CSV"],
  ["%PDF", "a PDF document; copy its table into a CSV file"],
  ["MATLAB", "a MATLAB file; export it as CSV"],
  ["\x1f\x8b", "compressed; unpack it first"],
  ["\x89PNG", "a picture; save the waveform itself"],
  ["\xff\xd8\xff", "a picture; save the waveform itself"],
];

function loadPartner(path: string): Buffer {
  try {
    return loadFile(path);
  } catch (error) {
    throw error instanceof InputError ? new InputError(`its other half, ${path}: ${error.message}`) : error;
  }
}

export function openFile(path: string): Opened {
  const bytes = loadFile(path);
  if (isRohdeSchwarzSettings(bytes)) {
    const samplesPath = findIgnoringCase(samplesPathOf(path));
    if (samplesPath) return { path: samplesPath, bytes: loadPartner(samplesPath), settings: bytes };
    const missing = basename(samplesPathOf(path));
    throw new InputError(`it holds only the settings of a Rohde & Schwarz capture; put ${missing} beside it.`);
  }
  const named = settingsPathOf(path);
  const settingsPath = named && findIgnoringCase(named);
  const settings = settingsPath ? loadPartner(settingsPath) : undefined;
  return { path, bytes, settings: settings && isRohdeSchwarzSettings(settings) ? settings : undefined };
}

function unknownBinary(path: string): InputError {
  const settingsPath = settingsPathOf(path);
  return new InputError(
    settingsPath
      ? `its samples cannot be read without their settings; put the scope's ${basename(settingsPath)} beside it.`
      : "it is in no format that pulsecal reads, or its first bytes are damaged; export it from the scope as CSV.",
  );
}

export async function recognise(
  { path, bytes, settings }: Opened,
  options: TextOptions,
  remarks: Remarks,
): Promise<Content> {
  if (settings) return { kind: "capture", capture: await readRohdeSchwarz(settings, bytes, options, remarks) };
  const readBinary = BINARY_READERS.find(([matches]) => matches(bytes))?.[1];
  if (readBinary) return { kind: "capture", capture: await readBinary(bytes, remarks) };
  const foreign = FOREIGN.find(([start]) => bytes.toString("latin1", 0, start.length) === start);
  if (foreign) throw new InputError(`it is ${foreign[1]}.`);

  const workbook = isWorkbook(bytes);
  const text = workbook ? await sheetAsText(bytes, options, remarks) : asText(bytes);
  if (!text) throw unknownBinary(path);
  if (isTouchstone(text, path)) return { kind: "network", table: readTouchstone(text, remarks) };
  const grid = readGrid(text, options, remarks);
  if (!grid) throw new InputError("it has no rows of numbers; give a capture, a table or a Touchstone file.");
  return { kind: "grid", grid, workbook };
}
