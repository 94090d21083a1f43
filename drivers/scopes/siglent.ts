// Siglent's current command set: SDS2000X Plus, SDS5000X, SDS6000 and the HD models.
import { setTimeout as sleep } from "node:timers/promises";
import { findWavedesc, parseSiglentDescriptor } from "../../src/formats/wavedesc.js";
import type { Identity, Timebase } from "../scope.js";
import {
  bandwidthOf,
  centredOn,
  centreFor,
  faultOf,
  MEGOHM,
  readInPieces,
  readScpiErrors,
  screenFor,
  setDepth,
} from "./common.js";
import type { Dialect, Family } from "./dialect.js";
import { edgeTrigger } from "./edge-trigger.js";
import { bytesPerPoint, decodedReply, type Layout, noRecord, notPlainSamples, signedCoding } from "./record.js";
import { channelsOf, depthWord, readWithUnit, siglentState } from "./siglent-style.js";
import { damaged, nr3, type Talk } from "./talk.js";
import { armUnlatched, PEEKED_POINTS } from "./unlatched.js";

const DIVISIONS = 10;
/** A command that follows a change of timebase sooner than this can be lost. */
const SETTLING_MS = 500;
const DEPTHS = [1e4, 1e5, 1e6, 1e7].flatMap((decade) => [1, 1.25, 2, 2.5, 5].map((step) => step * decade));

const state = (talk: Talk) => siglentState(talk, ":TRIG:STAT?");
const isOn = (talk: Talk, channel: number): Promise<boolean> => talk.flag(`:CHAN${channel}:SWIT?`);

async function readTimebase(talk: Talk): Promise<Timebase> {
  const screenS = DIVISIONS * (await talk.positive(":TIM:SCAL?"));
  const percent = (await talk.optional(":TIM:REF:POS?", (query) => talk.number(query))) ?? 50;
  const centreS = (await talk.number(":TIM:DEL?")) + (0.5 - percent / 100) * screenS;
  const rateHz = await talk.positive(":ACQ:SRAT?");
  return centredOn(centreS, Math.round(screenS * rateHz), rateHz);
}

async function describe(talk: Talk, channel: number, width: "BYTE" | "WORD"): Promise<Layout> {
  await talk.send(`:WAV:SOUR C${channel}`, `:WAV:WIDT ${width}`, ":WAV:INT 1", ":WAV:STAR 0", ":WAV:POIN 0");
  const reply = await talk.block(":WAV:PRE?");
  // Until an acquisition completes, the lengths, the scaling and the probe factor are all zeros.
  if (reply.length > 0 && reply.subarray(Math.max(0, findWavedesc(reply)) + 116, 180).every((byte) => byte === 0)) {
    throw noRecord(channel);
  }
  const descriptor = decodedReply(":WAV:PRE?", () => parseSiglentDescriptor(reply));
  const { points, intervalS, delayS, gain, offsetV } = descriptor;
  if (descriptor.stride > 1 || descriptor.firstPoint > 0) throw damaged(":WAV:PRE?", "part of the record");
  const startS = delayS - (DIVISIONS / 2) * (await talk.positive(":TIM:SCAL?"));
  const coding = signedCoding(":WAV:PRE?", descriptor);
  const limit = coding === "int8" ? 127 : 127 * 256;
  return { points, startS, intervalS, coding, voltsPerCode: gain, zeroV: offsetV, limits: [-limit, limit] };
}

async function readPiece(
  talk: Talk,
  { model }: Identity,
  size: number,
  first: number,
  count: number,
): Promise<Uint8Array> {
  await talk.send(`:WAV:STAR ${first}`, `:WAV:POIN ${count}`);
  // Early firmware of the SDS2000X Plus counts samples instead of bytes.
  const byteCount = (declared: number): number => (/Plus/i.test(model) && declared === count ? count * size : declared);
  return talk.block(":WAV:DATA?", { byteCount });
}

/** The SDS800X HD has no 50 ohm input, and does not answer when asked. */
const hasFiftyOhm = ({ model }: Identity): boolean => !/^SDS8\d\dX/i.test(model);

/** The scope saves a set-up only to its own files, so the settings that pulsecal changes are saved. */
async function saveSetup(talk: Talk, identity: Identity): Promise<string[]> {
  const names = [...(hasFiftyOhm(identity) ? ["IMP"] : []), "PROB", "COUP", "BWL", "INV", "SCAL", "OFFS"];
  const inputs = channelsOf(identity).map((channel) => `:CHAN${channel}`);
  const vertical = await talk.remember(inputs.flatMap((input) => names.map((name) => `${input}:${name}`)));
  return [
    ...[":TRIG:MODE AUTO", ":TRIG:RUN"],
    // A channel that is off drops a scale or an offset, and cannot be the trigger's source.
    ...inputs.map((input) => `${input}:SWIT ON`),
    ...vertical.map((command) => command.replace(":PROB ", ":PROB VALUE,")),
    ...(await talk.remember([":TRIG:EDGE:SOUR", ":TRIG:EDGE:SLOP", ":TRIG:EDGE:LEV", ":TRIG:TYPE"])),
    ...(await talk.remember(inputs.map((input) => `${input}:SWIT`))),
    ...(await talk.rememberIfKnown(":TIM:REF:POS")),
    ...(await talk.rememberIfKnown(":ACQ:MMAN")),
    ...(await talk.remember([":ACQ:TYPE", ":ACQ:SEQ", ":TIM:SCAL", ":TIM:DEL", ":ACQ:MDEP"])),
  ];
}

const siglent = (identity: Identity): Dialect => ({
  greeting: [],
  readErrors: readScpiErrors,
  mayLackErrorQueue: true,
  confirmsEach: true,

  async readChannel(talk, channel) {
    const input = `:CHAN${channel}`;
    return {
      channel,
      rangeV: 8 * (await talk.positive(`${input}:SCAL?`)),
      offsetV: 0 - (await talk.number(`${input}:OFFS?`)),
      impedanceOhm: hasFiftyOhm(identity) ? await talk.choice(`${input}:IMP?`, { FIFTy: 50, ONEMeg: MEGOHM }) : MEGOHM,
      probeFactor: await talk.positive(`${input}:PROB?`),
      ...bandwidthOf(await talk.text(`${input}:BWL?`)),
      ...faultOf(await isOn(talk, channel), await talk.text(`${input}:COUP?`)),
    };
  },
  readTimebase,
  ...edgeTrigger({
    type: ":TRIG:TYPE",
    source: ":TRIG:EDGE:SOUR",
    slope: ":TRIG:EDGE:SLOP",
    level: ":TRIG:EDGE:LEV",
    channel: "C",
    slopes: { rising: "RISING", falling: "FALLING" },
  }),

  setPlainSampling: (talk) => talk.send(":ACQ:TYPE NORM", ":ACQ:SEQ OFF"),
  async setChannel(talk, { channel, rangeV, offsetV, impedanceOhm, probeFactor }) {
    const input = `:CHAN${channel}`;
    await talk.send(`${input}:SWIT ON`, `${input}:COUP DC`, `${input}:BWL FULL`, `${input}:INV OFF`);
    await talk.attempt(
      `${input}:IMP ${impedanceOhm === 50 ? "FIFTY" : "ONEMEG"}`,
      `${input}:PROB VALUE,${nr3(probeFactor)}`,
    );
    await talk.send(`${input}:SCAL ${nr3(rangeV / 8)}`, `${input}:OFFS ${nr3(-offsetV)}`);
  },
  async setTimebase(talk, request) {
    const { scaleS, depth } = screenFor(request, DIVISIONS);
    // The depth can be changed only while the scope runs, and is dropped if the timebase follows it.
    await talk.send(":TRIG:MODE AUTO", ":TRIG:RUN");
    await talk.attempt(":TIM:REF:POS 50", ":ACQ:MMAN FMDEPTH");
    if ((await talk.positive(":TIM:SCAL?")) !== scaleS) {
      await talk.send(`:TIM:SCAL ${nr3(scaleS)}`);
      await sleep(SETTLING_MS);
    }
    await setDepth(depth, DEPTHS, async (candidate) => {
      await talk.attempt(`:ACQ:MDEP ${depthWord(candidate)}`);
      return (await readWithUnit(talk, ":ACQ:MDEP?")) === candidate;
    });
    await talk.send(`:TIM:DEL ${nr3(centreFor(request, await readTimebase(talk)))}`, ":TRIG:STOP");
  },

  arm: (talk) =>
    armUnlatched(talk, {
      single: ":TRIG:MODE SINGLE",
      isOn,
      state,
      async peek(talk, channel) {
        const layout = await describe(talk, channel, "BYTE");
        return readPiece(talk, identity, bytesPerPoint(layout), 0, Math.min(PEEKED_POINTS, layout.points));
      },
    }),
  armingChanges: [":TRIG:MODE"],
  isRunning: async (talk) => (await state(talk)) !== "stopped",
  run: ":TRIG:RUN",
  stop: ":TRIG:STOP",
  force: ":TRIG:MODE FTRIG",

  async describe(talk, { channel, rangeV }) {
    if (/^PEAK/i.test(await talk.text(":ACQ:TYPE?"))) throw notPlainSamples(channel, "a peak-detect envelope");
    const words = await describe(talk, channel, "WORD");
    // An 8-bit model may state the scaling of a byte even for words. Its bytes hold everything, and leave no doubt.
    return words.voltsPerCode * 256 > rangeV / 8 ? describe(talk, channel, "BYTE") : words;
  },
  async transfer(talk, _, layout) {
    const size = bytesPerPoint(layout);
    const most = await talk.positive(":WAV:MAXP?");
    return readInPieces(layout.points, size, most, (first, count) => readPiece(talk, identity, size, first, count));
  },
  saveSetup: (talk) => saveSetup(talk, identity),
});

export const SIGLENT: Family = {
  name: "siglent",
  maker: /^SIGLENT/i,
  model: /^SDS(\d+X (HD|Plus)|[567]\d{3})/i,
  dialect: siglent,
};
