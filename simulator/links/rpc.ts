import type { Socket } from "node:net";
import {
  AcceptStatus,
  CALL,
  decodeFragmentHeader,
  encodeRecord,
  type Field,
  padded,
  REPLY,
  RPC_VERSION,
} from "../../drivers/codecs/rpc.js";
import { onPackets } from "./listen.js";

/** Reads the fields of a call in turn. Throws where the call is too short. */
export class Arguments {
  #rest: Buffer;

  constructor(record: Buffer) {
    this.#rest = record;
  }

  numbers(count: number): number[] {
    const numbers = Array.from({ length: count }, (_, index) => this.#rest.readUInt32BE(4 * index));
    this.#rest = this.#rest.subarray(4 * count);
    return numbers;
  }

  bytes(): Buffer {
    const [count] = this.numbers(1);
    if (count > this.#rest.length) throw new RangeError("The call is shorter than its data.");
    const bytes = this.#rest.subarray(0, count);
    this.#rest = this.#rest.subarray(padded(count));
    return bytes;
  }
}

export interface Program {
  program: number;
  version: number;
  /** The results, or nothing for an unknown procedure. */
  answer(procedure: number, call: Arguments): Promise<Field[] | undefined>;
}

/** Answers the calls on one connection, in order. A client whose call makes no sense is cut off. */
export function serveRpc(socket: Socket, program: Program): void {
  const fragments: Buffer[] = [];
  let lastTurn: Promise<unknown> = Promise.resolve();
  onPackets(socket, 4, decodeFragmentHeader, ({ last }, payload) => {
    fragments.push(payload);
    if (!last) return;
    const call = new Arguments(Buffer.concat(fragments.splice(0)));
    lastTurn = lastTurn
      .then(async () => socket.write(encodeRecord(await replyTo(call, program))))
      .catch(() => socket.destroy());
  });
}

async function replyTo(call: Arguments, served: Program): Promise<Field[]> {
  const [callId, kind, rpcVersion, program, version, procedure] = call.numbers(6);
  if (kind !== CALL || rpcVersion !== RPC_VERSION) throw new RangeError("This is not an RPC call.");
  for (const _ of ["credential", "verifier"]) {
    call.numbers(1);
    call.bytes();
  }
  const accepted = [callId, REPLY, 0, 0, 0];
  if (program !== served.program) return [...accepted, AcceptStatus.noProgram];
  if (version !== served.version) return [...accepted, AcceptStatus.wrongVersion, served.version, served.version];
  const results = procedure === 0 ? [] : await served.answer(procedure, call);
  return results ? [...accepted, AcceptStatus.success, ...results] : [...accepted, AcceptStatus.noProcedure];
}
