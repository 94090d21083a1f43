// LeCroy's own commands, which older Siglent scopes also take.
import { setTimeout as sleep } from "node:timers/promises";
import type { ChannelSettings, TriggerSettings } from "../scope.js";
import { bandwidthOf } from "./common.js";
import type { Dialect, Watch } from "./dialect.js";
import { channelOf, slopeOf } from "./edge-trigger.js";
import { triggerLatch } from "./latch.js";
import { type Complaint, nr3, type Talk } from "./talk.js";

const NEW_SIGNAL_BIT = 1;
const TRIGGER_READY_BIT = 8192;
/** The ready bit comes a millisecond or so before the scope can trigger. */
const READY_MARGIN_MS = 10;

const MEANINGS: Record<string, Record<number, string>> = {
  CMR: { 1: "unknown header", 4: "parameter missing", 11: "invalid parameter" },
  EXR: { 22: "not possible as the scope is set up", 23: "option missing", 27: "parameter missing", 36: "bad set-up" },
};

/** A register holds only the latest error, and clears when it is read. */
export async function readErrorRegister(talk: Talk, register: "CMR" | "EXR"): Promise<Complaint[]> {
  const code = await talk.number(`${register}?`);
  const meaning = MEANINGS[register][code];
  return code === 0 ? [] : [{ text: `${register} ${code}${meaning ? `, ${meaning}` : ""}`, aboutValue: false }];
}

export async function readBandwidthLimit(talk: Talk, channel: number): Promise<Pick<ChannelSettings, "bandwidthHz">> {
  const words = (await talk.text("BWL?")).split(",");
  return bandwidthOf(words[words.indexOf(`C${channel}`) + 1]);
}

export async function readSelectedEdge(
  talk: Talk,
  readLevel: (query: string) => Promise<number>,
): Promise<TriggerSettings | undefined> {
  const [type, , source = ""] = (await talk.text("TRSE?")).split(",");
  const channel = type === "EDGE" ? channelOf(source) : undefined;
  const slope = channel && slopeOf(await talk.text(`C${channel}:TRSL?`));
  return channel && slope ? { channel, slope, levelV: await readLevel(`C${channel}:TRLV?`) } : undefined;
}

export function selectEdge(talk: Talk, { channel, levelV, slope }: TriggerSettings): Promise<void> {
  return talk.send(
    `TRSE EDGE,SR,C${channel},HT,OFF`,
    `C${channel}:TRSL ${slope === "rising" ? "POS" : "NEG"}`,
    `C${channel}:TRLV ${nr3(levelV)}`,
  );
}

export async function armWithInr(talk: Talk, isRunning: Dialect["isRunning"]): Promise<Watch> {
  await talk.number("INR?");
  await talk.send("TRMD SINGLE");
  let seen = 0;
  const readChanges = async (talk: Talk): Promise<boolean> => {
    seen |= await talk.number("INR?");
    return (seen & NEW_SIGNAL_BIT) !== 0;
  };
  const isDone = triggerLatch(isRunning, async (talk) => (seen & NEW_SIGNAL_BIT) !== 0 || readChanges(talk));
  return async (talk) => {
    if (!(seen & (TRIGGER_READY_BIT | NEW_SIGNAL_BIT))) {
      await readChanges(talk);
      if (!(seen & (TRIGGER_READY_BIT | NEW_SIGNAL_BIT))) return "waiting";
      await sleep(READY_MARGIN_MS);
    }
    return (await isDone(talk)) ? "done" : "ready";
  };
}
