// A virtual scope takes the shot and keeps the settings; a test supplies the replies that describe and carry the record.
import { expect } from "vitest";
import { connect, onSocket, signal, simulatedScope } from "../../support/scopes.js";

const bytesOf = (data) =>
  ArrayBuffer.isView(data) ? Buffer.from(data.buffer, data.byteOffset, data.byteLength) : Buffer.from(data);
export const block = (payload, before = "", declared = payload.byteLength) =>
  Buffer.concat([Buffer.from(`${before}#9${String(declared).padStart(9, "0")}`), bytesOf(payload)]);
export const near = (value, digits = 9) =>
  expect.toSatisfy((got) => Math.abs(got - value) <= 10 ** -digits * Math.abs(value) + 1e-18, `${value}`);

/** `replies` maps queries to text, bytes, or a function that is given the last value sent with any header. */
export async function recordFrom(name, settings, replies, identity = undefined) {
  const { instrument, panel } = simulatedScope(name);
  await panel(settings);
  const sent = {};
  let answers = identity ? { "*IDN?": identity } : {};
  const handle = async (message) => {
    const text = Buffer.from(message).toString("latin1");
    sent[text.split(" ")[0]] = text.split(" ")[1];
    const answer = answers[Object.keys(answers).find((query) => text.includes(query))];
    if (answer === undefined) return instrument.handle(message);
    return Buffer.concat([bytesOf(typeof answer === "function" ? answer(sent) : answer), Buffer.from("\n")]);
  };
  const scope = await connect((await onSocket({ handle, clear: () => instrument.clear() })).resource);
  await scope.arm(signal);
  await scope.forceTrigger(signal);
  await scope.waitForRecord(30, signal);
  answers = { ...answers, ...replies };
  return (await scope.readRecord([1], signal))[0];
}
