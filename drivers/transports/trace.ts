// A record of the wire for a bug report, in JSON Lines.
import { appendFileSync } from "node:fs";
import { InputError, messageOf } from "../../src/core/errors.js";
import { VERSION } from "../../src/version.js";
import { asBuffer } from "../codecs/byte-queue.js";
import type { Connect, Transport } from "./transport.js";

export const TRACE_FORMAT = "pulsecal-trace";
export const TRACE_VERSION = 1;

type Log = (event: string, details?: object) => void;

/** Adds to the file, so that an earlier trace is kept. Each line is written at once, to survive a crash. */
export function traced(connect: Connect, path: string, resource: string): Connect {
  const log = openLog(path, resource);
  return async (signal, clear) => {
    const transport = await logFailure(connect(signal, clear), "connect", signal, log);
    log("opened", { marksEnd: transport.marksEnd, clear });
    return tracedTransport(transport, log);
  };
}

function openLog(path: string, resource: string): Log {
  const append = (entry: object) => appendFileSync(path, `${JSON.stringify(entry)}\n`);
  try {
    append({ format: TRACE_FORMAT, version: TRACE_VERSION, pulsecal: VERSION, resource, started: new Date() });
  } catch (error) {
    throw new InputError(`The trace cannot be written to ${path} (${messageOf(error)}); choose another path.`);
  }
  const startMs = performance.now();
  let broken = false;
  return (event, details) => {
    try {
      if (!broken) append({ timeS: Math.round(1000 * (performance.now() - startMs)) / 1e6, event, ...details });
    } catch (error) {
      // A shot is worth more than its trace.
      broken = true;
      process.emitWarning(`The trace in ${path} stops here: ${messageOf(error)}`);
    }
  };
}

function tracedTransport(transport: Transport, log: Log): Transport {
  return {
    marksEnd: transport.marksEnd,
    bytesPerS: transport.bytesPerS,
    get lost() {
      if (transport.lost) log("lost");
      return transport.lost;
    },
    write(bytes, signal) {
      log("sent", spell(bytes));
      return logFailure(transport.write(bytes, signal), "write", signal, log);
    },
    async read(signal) {
      const piece = await logFailure(transport.read(signal), "read", signal, log);
      log("received", { ...spell(piece.bytes), end: piece.end || undefined });
      return piece;
    },
    takeUnread() {
      const bytes = transport.takeUnread?.() ?? new Uint8Array();
      if (bytes.length > 0) log("unread", spell(bytes));
      return bytes;
    },
    close() {
      log("closed");
      return transport.close();
    },
  };
}

async function logFailure<T>(call: Promise<T>, during: string, signal: AbortSignal, log: Log): Promise<T> {
  try {
    return await call;
  } catch (error) {
    log(signal.aborted ? "gave up" : "failed", { during, message: messageOf(error) });
    throw error;
  }
}

function spell(bytes: Uint8Array): { text: string } | { base64: string } {
  const text = asBuffer(bytes).toString("latin1");
  return /^[ -~\r\n]*$/.test(text) ? { text } : { base64: asBuffer(bytes).toString("base64") };
}
