// Files dropped on the page. They lie in a temporary folder until a run takes its own copies.
import { randomBytes } from "node:crypto";
import { createReadStream } from "node:fs";
import { mkdir, mkdtemp, open, rm, stat } from "node:fs/promises";
import { tmpdir } from "node:os";
import { basename, dirname, join } from "node:path";
import type { Readable } from "node:stream";
import { InputError } from "../../core/errors.js";
import { MOST_UPLOAD_BYTES, tooLarge } from "../protocol.js";
import { Refusal } from "./refusal.js";

const MOST_BYTES = 8 * MOST_UPLOAD_BYTES;
const MOST_FILES = 10_000;

/** Files that were dropped together share a folder, where the halves of a pair find each other. */
const UPLOAD = /^[\da-f]{16}\/([^\p{Cc}<>:"/\\|?*]{1,200})$/u;
/** Windows takes these for devices, and drops a last dot or space. */
const RESERVED = /^(con|prn|aux|nul|com\d|lpt\d) *(\.|$)|[. ]$/i;

export class Uploads {
  readonly #whole = new Set<string>();
  #folder?: Promise<string>;
  #bytes = 0;

  /** Made when first needed, so that a run that nobody watches leaves nothing behind. */
  folder(): Promise<string> {
    this.#folder ??= mkdtemp(join(tmpdir(), "pulsecal-uploads-"));
    return this.#folder;
  }

  /** `upload` is a folder of 16 hexadecimal digits, a slash, and the file's name. `content` holds `bytes` at most. */
  async receive(upload: string, bytes: number, content: Readable): Promise<void> {
    const name = UPLOAD.exec(upload)?.[1];
    if (name === undefined || RESERVED.test(name)) {
      throw new InputError(`"${upload.slice(17)}" cannot be a file's name on every system; rename the file.`);
    }
    if (bytes > MOST_UPLOAD_BYTES) throw new Refusal(413, tooLarge(name));
    if (this.#bytes + bytes > MOST_BYTES || this.#whole.size >= MOST_FILES) {
      throw new Refusal(413, "The page has taken all the files that it has room for; start pulsecal again.");
    }
    this.#bytes += bytes;
    try {
      await this.#write(join(await this.folder(), upload), content);
      this.#whole.add(upload);
    } catch (error) {
      this.#bytes -= bytes;
      throw error;
    }
  }

  /** Takes a file from this machine as though it had been dropped. */
  async adopt(path: string): Promise<string> {
    const upload = `${randomBytes(8).toString("hex")}/${basename(path)}`;
    await this.receive(upload, (await stat(path)).size, createReadStream(path));
    return upload;
  }

  has(upload: string): boolean {
    return this.#whole.has(upload);
  }

  /** The only way from a name that the page gave to a file. */
  check(upload: string): string {
    if (this.has(upload)) return upload;
    throw new InputError(`${upload.replace(UPLOAD, "$1")} is not among the files dropped on the page; drop it there.`);
  }

  async pathOf(upload: string): Promise<string> {
    return join(await this.folder(), this.check(upload));
  }

  /** A message with each upload called by its own name. */
  async withPlainNames(message: string): Promise<string> {
    if (!this.#folder) return message;
    return message.replaceAll(await this.#folder, "\0").replace(/\0[\\/][\da-f]{16}[\\/]/g, "");
  }

  async close(): Promise<void> {
    if (this.#folder) await rm(await this.#folder, { recursive: true, force: true });
  }

  async #write(path: string, content: Readable): Promise<void> {
    await mkdir(dirname(path), { recursive: true });
    const file = await open(path, "wx").catch((error: NodeJS.ErrnoException) => {
      throw error.code === "EEXIST"
        ? new Refusal(409, `Two files are called ${basename(path)}; drop them apart.`)
        : error;
    });
    try {
      for await (const piece of content) await file.writeFile(piece);
      await file.close();
    } catch (error) {
      await file.close();
      await rm(path, { force: true });
      throw error;
    }
  }
}
