// For scopes with no trigger latch. They say "stopped" before they have started, after the shot, and after the Stop
// key, so only the samples themselves show that a record is new.
import { InstrumentError } from "../errors.js";
import type { Watch } from "./dialect.js";
import type { Talk } from "./talk.js";

export type RunState = "stopped" | "busy" | "ready";

export const PEEKED_POINTS = 1000;

interface Unlatched {
  single: string;
  isOn(talk: Talk, channel: number): Promise<boolean>;
  state(talk: Talk): Promise<RunState>;
  /** The bytes of the first samples that a channel holds; none if it holds no record. */
  peek(talk: Talk, channel: number): Promise<Uint8Array>;
}

async function firstChannelOn(talk: Talk, scope: Unlatched): Promise<number> {
  for (const channel of [1, 2, 3, 4]) if (await scope.isOn(talk, channel)) return channel;
  throw new InstrumentError("Every channel of the scope is switched off; switch one on.");
}

export async function armUnlatched(talk: Talk, scope: Unlatched): Promise<Watch> {
  const channel = await firstChannelOn(talk, scope);
  const peek = (talk: Talk): Promise<Buffer> =>
    scope.peek(talk, channel).then(Buffer.from, (error) => {
      if (error instanceof InstrumentError) return Buffer.alloc(0);
      throw error;
    });
  const before = await peek(talk);
  await talk.send(scope.single);
  let started = false;
  return async (talk) => {
    const state = await scope.state(talk);
    started ||= state !== "stopped";
    if (state !== "stopped") return state === "ready" ? "ready" : "waiting";
    const after = await peek(talk);
    if (after.length === 0 || (await scope.state(talk)) !== "stopped") return "waiting";
    // A trace with no noise on it looks the same every time.
    const flat = after.every((byte, index) => byte === after[index % 2]);
    return !after.equals(before) || (flat && started) ? "done" : "waiting";
  };
}
