import { InputError } from "../../src/core/errors.js";
import { LinkError, TimeoutError } from "../errors.js";
import { type Connect, closingOnError, type Piece, type Transport, unlessAborted } from "./transport.js";
import { loadVisa, type VisaLibrary } from "./visa-library.js";

const Attribute = { timeoutMs: 0x3fff001a, termCharEnabled: 0x3fff0038, sendEnd: 0x3fff0016 } as const;
const Status = {
  moreToRead: 0x3fff0006,
  locked: 0xbfff000f,
  notFound: 0xbfff0011,
  badName: 0xbfff0012,
  timeout: 0xbfff0015,
  noListeners: 0xbfff005f,
} as const;
const REMEDIES: Record<number, string> = {
  [Status.locked]: "; close the program that has locked the instrument",
  [Status.notFound]: "; check the cable, and that the VISA vendor's own tool lists this resource",
  [Status.noListeners]: "; check the GPIB address and the cable",
};

export function visa(name: string, timeoutS: number, libraryPath?: string): Connect {
  return async (signal, clear) => {
    const link = new VisaLink(await loadVisa(libraryPath), name, timeoutS);
    await closingOnError(link, () => link.open(clear, signal));
    return link;
  };
}

class VisaLink implements Transport {
  readonly marksEnd = true;
  readonly lost = false;
  readonly #library: VisaLibrary;
  readonly #name: string;
  readonly #timeoutMs: number;
  readonly #manager = new Uint32Array(1);
  readonly #session = new Uint32Array(1);
  /** A read shows no progress until it is full, so it is sized to fill well within the time-out. */
  readonly #buffer: Uint8Array;
  #lastCall: Promise<unknown> = Promise.resolve();

  constructor(library: VisaLibrary, name: string, timeoutS: number) {
    this.#library = library;
    this.#name = name;
    this.#timeoutMs = Math.min(Math.ceil(1000 * timeoutS), 2 ** 30);
    this.#buffer = new Uint8Array(/gpib/i.test(name) ? 1 << 16 : 1 << 20);
  }

  async open(clear: boolean, signal: AbortSignal): Promise<void> {
    const library = this.#library;
    await this.#call(() => library.viOpenDefaultRM(this.#manager), signal);
    await this.#call(() => library.viOpen(this.#manager[0], this.#name, 0, this.#timeoutMs, this.#session), signal);
    const [session] = this.#session;
    await this.#call(() => library.viSetAttribute(session, Attribute.timeoutMs, this.#timeoutMs), signal);
    // These are VISA's defaults, but a vendor's tool can store others. Not every instrument has a device clear.
    const wishes = async () => {
      await library.viSetAttribute(session, Attribute.termCharEnabled, 0);
      await library.viSetAttribute(session, Attribute.sendEnd, 1);
      if (clear) await library.viClear(session);
      return 0;
    };
    await this.#call(wishes, signal);
  }

  async write(bytes: Uint8Array, signal: AbortSignal): Promise<void> {
    const count = new Uint32Array(1);
    await this.#call(() => this.#library.viWrite(this.#session[0], bytes, bytes.length, count), signal);
    if (count[0] < bytes.length) throw new LinkError(`the instrument took only ${count[0]} of ${bytes.length} bytes.`);
  }

  async read(signal: AbortSignal): Promise<Piece> {
    const count = new Uint32Array(1);
    const read = () => this.#library.viRead(this.#session[0], this.#buffer, this.#buffer.length, count);
    const status = await this.#call(read, signal);
    return { bytes: this.#buffer.slice(0, count[0]), end: status !== Status.moreToRead };
  }

  /** A running call cannot be cancelled, so its session is closed once it returns. */
  async close(): Promise<void> {
    this.#lastCall = this.#lastCall.then(async () => {
      for (const handle of [this.#session, this.#manager]) {
        if (handle[0] !== 0) await this.#library.viClose(handle[0]);
        handle[0] = 0;
      }
    });
    await unlessAborted(this.#lastCall, AbortSignal.timeout(this.#timeoutMs + 1000)).catch(() => {});
  }

  async #call(start: () => Promise<number>, signal: AbortSignal): Promise<number> {
    signal.throwIfAborted();
    const call = start().then(async (status) => {
      if (status < 0) throw await this.#errorFor(status);
      return status;
    });
    this.#lastCall = call.catch(() => {});
    return unlessAborted(call, signal);
  }

  async #errorFor(status: number): Promise<Error> {
    const code = status >>> 0;
    const text = Buffer.alloc(1024);
    await this.#library.viStatusDesc(this.#session[0] || this.#manager[0], status, text);
    const description = text
      .toString("latin1")
      .split("\0")[0]
      .replace(/\.?\s*$/, "");
    const message = `VISA error 0x${code.toString(16).toUpperCase()}${description && ` (${description})`}`;
    if (code === Status.badName)
      return new InputError(`${message}; copy the resource string from the VISA vendor's tool.`);
    return new (code === Status.timeout ? TimeoutError : LinkError)(`${message}${REMEDIES[code] ?? ""}.`);
  }
}
