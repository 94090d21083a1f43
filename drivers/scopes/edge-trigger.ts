import type { TriggerSettings } from "../scope.js";
import type { Dialect } from "./dialect.js";
import { isKeyword, nr3 } from "./talk.js";

/** The number in a source such as CH2, CHAN2 or C2; undefined for any other source. */
export function channelOf(source: string): number | undefined {
  const digits = /^C(?:H|HAN|HANNEL)?(\d)$/i.exec(source)?.[1];
  return digits ? Number(digits) : undefined;
}

export function slopeOf(reply: string): TriggerSettings["slope"] | undefined {
  if (/^(POS|RIS)/i.test(reply)) return "rising";
  return /^(NEG|FALL)/i.test(reply) ? "falling" : undefined;
}

/** The headers of a scope's edge trigger, and the words that they take. */
interface EdgeWords {
  type: string;
  source: string;
  slope: string;
  /** A # stands for the channel's number. */
  level: string;
  /** Whether the level's command and query take the source as their first argument. */
  levelNamesSource?: boolean;
  /** What goes before a channel's number. */
  channel: string;
  slopes?: Record<TriggerSettings["slope"], string>;
}

export function edgeTrigger(words: EdgeWords): Pick<Dialect, "readTrigger" | "setTrigger"> {
  const { slopes = { rising: "POS", falling: "NEG" } } = words;
  const levelHeader = (channel: number): string => words.level.replace("#", String(channel));
  const levelArgs = (channel: number): string[] => (words.levelNamesSource ? [words.channel + channel] : []);
  return {
    async readTrigger(talk) {
      if (!isKeyword(await talk.text(`${words.type}?`), "EDGe")) return undefined;
      const channel = channelOf(await talk.text(`${words.source}?`));
      const slope = slopeOf(await talk.text(`${words.slope}?`));
      if (!channel || !slope) return undefined;
      return {
        channel,
        slope,
        levelV: await talk.number([`${levelHeader(channel)}?`, ...levelArgs(channel)].join(" ")),
      };
    },
    setTrigger: (talk, { channel, levelV, slope }) =>
      talk.send(
        `${words.type} EDGE`,
        `${words.source} ${words.channel}${channel}`,
        `${words.slope} ${slopes[slope]}`,
        `${levelHeader(channel)} ${[...levelArgs(channel), nr3(levelV)].join(",")}`,
      ),
  };
}
