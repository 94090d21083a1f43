import { closeSync, fstatSync, openSync, readFileSync } from "node:fs";
import { InputError, messageOf } from "../core/errors.js";

/** The most that Node reads at once. */
const MAX_FILE_BYTES = 2 ** 31 - 1;

const REASONS: Record<string, string | undefined> = {
  ENOENT: "there is no such file; check the name.",
  EISDIR: "it is a folder; name a file in it.",
  EACCES: "you may not read it; check its permissions.",
  EBUSY: "another program has it open; close it there.",
};

/** The whole file. */
export function loadFile(path: string): Buffer {
  let file: number | undefined;
  try {
    file = openSync(path, "r");
    const { size } = fstatSync(file);
    if (size > MAX_FILE_BYTES) {
      throw new InputError(`it is ${size} bytes long, and the limit is 2 GiB; save a shorter record, or in binary.`);
    }
    const bytes = readFileSync(file);
    if (bytes.length === 0) throw new InputError("it is empty; save or copy it again.");
    return bytes;
  } catch (error) {
    throw new InputError(REASONS[(error as NodeJS.ErrnoException).code ?? ""] ?? messageOf(error));
  } finally {
    if (file !== undefined) closeSync(file);
  }
}
