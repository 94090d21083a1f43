import { expect, onTestFinished } from "vitest";
import { ScpiSession } from "../../drivers/scpi-session.js";

const IDENTITY_QUERY = "*IDN?\n";
const toBytes = (data) => (typeof data === "string" ? Buffer.from(data, "latin1") : Buffer.from(data));
const toText = (data) => toBytes(data).toString("latin1");

/**
 * The real SCPI layer over scripted bytes. Each step is `{ sent, reply }`: `sent` is text or bytes with its line
 * feed, or a RegExp; `reply` is text, bytes, or a list of pieces. A query with no reply times out at once.
 * The *IDN? with which the layer finds its place need not be scripted. With `marksEnd` the link is like VXI-11,
 * otherwise like a raw socket. The test fails if a step is left over or anything else is sent.
 */
export function transcript(steps, { marksEnd = false } = {}) {
  const left = [...steps];
  const unexpected = [];
  let identity = steps.find((step) => step.sent === IDENTITY_QUERY)?.reply ?? "PULSECAL,TRANSCRIPT,0,0\n";
  let pieces = [];

  function replyTo(text) {
    const sent = left[0]?.sent;
    if (sent !== undefined && (sent instanceof RegExp ? sent.test(text) : toText(sent) === text)) {
      const { reply } = left.shift();
      if (text === IDENTITY_QUERY) identity = reply;
      return reply;
    }
    if (text === IDENTITY_QUERY) return identity;
    unexpected.push(text);
    const expected =
      sent === undefined ? "nothing more" : JSON.stringify(sent instanceof RegExp ? `${sent}` : toText(sent));
    throw new Error(`The transcript expects ${expected}, but ${JSON.stringify(text)} was sent.`);
  }

  const transport = {
    marksEnd,
    lost: false,
    async write(bytes) {
      const reply = [replyTo(toText(bytes)) ?? []].flat();
      pieces.push(
        ...reply.map((piece, index) => ({ bytes: toBytes(piece), end: marksEnd && index === reply.length - 1 })),
      );
    },
    async read(signal) {
      signal.throwIfAborted();
      return pieces.shift() ?? silence(signal);
    },
    async close() {
      pieces = [];
    },
  };

  const assertFinished = () => expect({ unexpected, unused: left }).toEqual({ unexpected: [], unused: [] });
  onTestFinished(assertFinished);
  return { scpi: new ScpiSession("transcript", async () => transport, 0.02), assertFinished };
}

/** Rejects when the signal aborts. */
export function silence(signal) {
  return new Promise((_, reject) => {
    if (signal.aborted) reject(signal.reason);
    signal.addEventListener("abort", () => reject(signal.reason));
  });
}
