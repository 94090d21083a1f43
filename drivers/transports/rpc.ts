import { join } from "../codecs/byte-queue.js";
import {
  AcceptStatus,
  CALL,
  decodeFragmentHeader,
  encodeRecord,
  type Field,
  padded,
  REPLY,
  RPC_VERSION,
} from "../codecs/rpc.js";
import { LinkError } from "../errors.js";
import type { Channel } from "./channel.js";

/** Far above anything that is asked for. */
const MOST_FRAGMENT_BYTES = 1 << 28;
const damaged = () => new LinkError("the reply is not VXI-11, or is damaged; check the port.");

/** Calls one RPC program. A reply is read as it arrives, so that a long one shows progress. */
export class RpcClient {
  readonly #channel: Channel;
  readonly #program: { program: number; version: number };
  #callId = 0;
  #fragmentLeft = 0;
  #lastFragment = true;
  /** A call has been sent and its reply not read to the end. */
  busy = false;

  constructor(channel: Channel, program: { program: number; version: number }) {
    this.#channel = channel;
    this.#program = program;
  }

  /** The first `resultCount` numbers of the reply. */
  async call(procedure: number, fields: Field[], resultCount: number, signal: AbortSignal): Promise<number[]> {
    await this.begin(procedure, fields, signal);
    const results = await this.readNumbers(resultCount, signal);
    await this.finish(signal);
    return results;
  }

  /** Sends a call, and reads its reply up to the results. */
  async begin(procedure: number, fields: Field[], signal: AbortSignal): Promise<void> {
    const { program, version } = this.#program;
    const noAuthentication = [0, 0, 0, 0];
    const header = [++this.#callId, CALL, RPC_VERSION, program, version, procedure, ...noAuthentication];
    this.busy = true;
    await this.#channel.write(encodeRecord([...header, ...fields]), signal);
    this.#lastFragment = false;
    const [callId, kind, denied, , verifierBytes] = await this.readNumbers(5, signal);
    if (callId !== this.#callId || kind !== REPLY || (!denied && verifierBytes > 400)) throw damaged();
    if (denied) throw new LinkError("the instrument denied the VXI-11 call; check its remote settings.");
    const status = (await this.readNumbers(padded(verifierBytes) / 4 + 1, signal)).at(-1);
    if (status === AcceptStatus.success) return;
    await this.finish(signal);
    throw new LinkError(`this port does not serve VXI-11 call ${procedure} (RPC status ${status}); check the port.`);
  }

  async readNumbers(count: number, signal: AbortSignal): Promise<number[]> {
    const pieces: Buffer[] = [];
    for (let left = 4 * count; left > 0; left -= pieces[pieces.length - 1].length) {
      pieces.push(await this.readSome(left, signal));
    }
    const bytes = join(pieces);
    return Array.from({ length: count }, (_, index) => bytes.readUInt32BE(4 * index));
  }

  async readSome(most: number, signal: AbortSignal): Promise<Buffer> {
    if (!(await this.#hasMore(signal))) throw damaged();
    const bytes = await this.#channel.readSome(Math.min(most, this.#fragmentLeft), signal);
    this.#fragmentLeft -= bytes.length;
    return bytes;
  }

  /** Skips the rest of the reply. */
  async finish(signal: AbortSignal): Promise<void> {
    while (await this.#hasMore(signal)) await this.readSome(Number.POSITIVE_INFINITY, signal);
    this.busy = false;
  }

  async #hasMore(signal: AbortSignal): Promise<boolean> {
    while (this.#fragmentLeft === 0 && !this.#lastFragment) {
      const { length, last } = decodeFragmentHeader(await this.#channel.readExactly(4, signal));
      if (length > MOST_FRAGMENT_BYTES) throw damaged();
      this.#fragmentLeft = length;
      this.#lastFragment = last;
    }
    return this.#fragmentLeft > 0;
  }
}
