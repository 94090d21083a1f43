import { connect } from "node:net";
import type { Duplex } from "node:stream";
import { ByteQueue } from "../codecs/byte-queue.js";
import { LinkError } from "../errors.js";
import { closingOnError, type Transport, unlessAborted } from "./transport.js";

/** Reading pauses here, so that an instrument that never stops talking cannot fill the memory. */
const MOST_UNREAD_BYTES = 1 << 24;

/** A Node stream behind promises that can be aborted. */
export class Channel {
  readonly #stream: Duplex;
  readonly #unread = new ByteQueue();
  #loss?: LinkError;
  #wake = () => {};

  constructor(
    stream: Duplex,
    readonly close: () => Promise<void>,
  ) {
    this.#stream = stream;
    stream.on("data", (bytes: Buffer) => {
      this.#unread.push(bytes);
      if (this.#unread.length > MOST_UNREAD_BYTES) stream.pause();
      this.#wake();
    });
    stream.on("error", (error) => this.#lose(error));
    stream.on("end", () => this.#lose());
    stream.on("close", () => this.#lose());
  }

  get lost(): boolean {
    return this.#loss !== undefined;
  }

  async write(bytes: Uint8Array, signal: AbortSignal): Promise<void> {
    signal.throwIfAborted();
    if (this.#loss) throw this.#loss;
    const written = new Promise<void>((resolve, reject) => {
      this.#stream.write(bytes, (error) => (error ? reject(this.#lose(error)) : resolve()));
    });
    await unlessAborted(written, signal);
  }

  /** From one byte up to `most`. */
  async readSome(most: number, signal: AbortSignal): Promise<Buffer> {
    await this.#waitFor(1, signal);
    return this.#unread.takeSome(most);
  }

  async readExactly(count: number, signal: AbortSignal): Promise<Buffer> {
    await this.#waitFor(count, signal);
    return this.#unread.take(count);
  }

  async skip(count: number, signal: AbortSignal): Promise<void> {
    for (let left = count; left > 0; ) left -= (await this.readSome(left, signal)).length;
  }

  takeUnread(): Buffer {
    return this.#unread.take(this.#unread.length);
  }

  async #waitFor(count: number, signal: AbortSignal): Promise<void> {
    signal.throwIfAborted();
    while (this.#unread.length < count) {
      if (this.#loss) throw this.#loss;
      this.#stream.resume();
      const woken = new Promise<void>((resolve) => {
        this.#wake = resolve;
      });
      await unlessAborted(woken, signal);
    }
  }

  #lose(cause?: NodeJS.ErrnoException): LinkError {
    const detail = cause ? ` (${cause.code ?? cause.message})` : "";
    this.#loss ??= new LinkError(`the connection was lost${detail}; check the cable and the instrument.`, { cause });
    this.#wake();
    return this.#loss;
  }
}

/** A link with no framing of its own. */
export function plainStream(channel: Channel, bytesPerS?: number): Transport {
  return {
    marksEnd: false,
    bytesPerS,
    get lost() {
      return channel.lost;
    },
    write: (bytes, signal) => channel.write(bytes, signal),
    read: async (signal) => ({ bytes: await channel.readSome(Number.POSITIVE_INFINITY, signal), end: false }),
    takeUnread: () => channel.takeUnread(),
    close: channel.close,
  };
}

export async function connectTcp(host: string, port: number, signal: AbortSignal): Promise<Channel> {
  signal.throwIfAborted();
  // Commands are small and each waits on the last, so Nagle's algorithm would add 40 ms to many of them.
  const socket = connect({ host, port, noDelay: true, keepAlive: true, keepAliveInitialDelay: 10_000 });
  const channel = new Channel(socket, async () => void socket.destroy());
  const connected = new Promise<Channel>((resolve, reject) => {
    socket.once("connect", () => resolve(channel));
    socket.once("error", (error) => reject(new LinkError(explain(error, host, port), { cause: error })));
  });
  return closingOnError(channel, () => unlessAborted(connected, signal));
}

function explain(error: NodeJS.ErrnoException, host: string, port: number): string {
  switch (error.code) {
    case "ECONNREFUSED":
      return `${host} refused the connection on port ${port}; check that this link is switched on in the instrument's remote settings and that no other program holds it.`;
    case "ENOTFOUND":
    case "EAI_AGAIN":
      return `the name ${host} is not known on this network; check it, or give the IP address.`;
    default:
      return `${host} cannot be reached (${error.code ?? error.message}); check the address and the cable.`;
  }
}

/** Hands out the payload of a packet as it arrives, so that a long one shows progress and a false length costs nothing. */
export function payloadReader(
  channel: Channel,
  nextPacket: (signal: AbortSignal) => Promise<{ length: number; end: boolean }>,
): Transport["read"] {
  let left = 0;
  let end = false;
  return async (signal) => {
    if (left === 0) ({ length: left, end } = await nextPacket(signal));
    const bytes = left > 0 ? await channel.readSome(left, signal) : new Uint8Array();
    left -= bytes.length;
    return { bytes, end: end && left === 0 };
  };
}
