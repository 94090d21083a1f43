// Tektronix 4, 5 and 6 series; 3000 and 4000 series; 5000 to 70000 series.
import { parseTekPreamble } from "../../src/formats/tek-preamble.js";
import { LinkError } from "../errors.js";
import type { Identity, Timebase } from "../scope.js";
import { atLeast, bandwidthOf, centredOn, faultOf, scaleKeeping } from "./common.js";
import type { Dialect, Family } from "./dialect.js";
import { edgeTrigger } from "./edge-trigger.js";
import { decodedReply, type Layout, notPlainSamples, notVolts, signedCoding } from "./record.js";
import { type Complaint, damaged, isKeyword, nr3, type Talk } from "./talk.js";

interface Series {
  verticalDivisions: number;
  readProbe(talk: Talk, input: string): Promise<number>;
  setProbe(talk: Talk, input: string, factor: number): Promise<void>;
  rateQuery: string;
  setSampling(talk: Talk, request: Timebase): Promise<void>;
  reportsClipping?: Dialect["reportsClipping"];
}

/** Five divisions of 6400 codes. The converter saturates a little further out. */
const LIMIT = 32000;
const ERROR_BITS = 0b111000;

/** *ESR? releases the events that ALLEV? lists. Those from 400 to 599 are notices and warnings. */
async function readErrors(talk: Talk): Promise<Complaint[]> {
  if (((await talk.number("*ESR?")) & ERROR_BITS) === 0) return [];
  const reply = await talk.text("ALLEV?");
  const events = [...reply.matchAll(/(\d+),"(?:[^"]|"")*"/g)].map(([text, code]) => ({ text, code: Number(code) }));
  if (events.length === 0) throw damaged("ALLEV?", reply);
  return events
    .filter(({ code }) => code >= 100 && (code < 400 || code >= 600))
    .map(({ text, code }) => ({ text, aboutValue: code >= 220 && code < 230 }));
}

async function describe(talk: Talk, channel: number, recordLength: number): Promise<Layout> {
  await talk.send(`DATA:SOURCE CH${channel}`, "DATA:ENCDG SRIBINARY", "DATA:WIDTH 2");
  await talk.send("DATA:START 1", `DATA:STOP ${recordLength}`);
  // The order of the fields varies, so they are read with their names. One message, so that headers cannot stay on.
  const reply = await talk.text("HEADER 1;:WFMOUTPRE?;:HEADER 0");
  const preamble = decodedReply("WFMOUTPRE?", () => parseTekPreamble(reply));
  const { points, startS, intervalS, gain, offsetV } = preamble;
  if (preamble.envelope) throw notPlainSamples(channel, "a peak-detect envelope");
  if (preamble.unit !== "V") throw notVolts(channel, preamble.unit);
  if (points !== recordLength) {
    throw new LinkError(`The scope offers ${points} of the ${recordLength} points of channel ${channel}.`);
  }
  const coding = signedCoding("WFMOUTPRE?", preamble);
  const limit = coding === "int8" ? LIMIT / 256 : LIMIT;
  return { points, startS, intervalS, coding, voltsPerCode: gain, zeroV: offsetV, limits: [-limit, limit] };
}

const isRunning = (talk: Talk): Promise<boolean> => talk.flag("ACQ:STATE?");

const tektronix = (series: Series): Dialect => ({
  greeting: ["HEADER 0"],
  readErrors,

  async readChannel(talk, channel) {
    const input = `CH${channel}`;
    const scaleV = await talk.positive(`${input}:SCALE?`);
    return {
      channel,
      rangeV: series.verticalDivisions * scaleV,
      offsetV: (await talk.number(`${input}:OFFSET?`)) - (await talk.number(`${input}:POSITION?`)) * scaleV,
      impedanceOhm: await talk.positive(`${input}:TERMINATION?`),
      probeFactor: await series.readProbe(talk, input),
      ...bandwidthOf(await talk.text(`${input}:BANDWIDTH?`)),
      ...faultOf(await talk.flag(`SELECT:${input}?`), await talk.text(`${input}:COUPLING?`)),
    };
  },
  async readTimebase(talk) {
    const points = await talk.positive("HORIZONTAL:RECORDLENGTH?");
    const sampleRateHz = await talk.positive(series.rateQuery);
    if (await talk.flag("HOR:DELAY:MODE?"))
      return centredOn(await talk.number("HOR:DELAY:TIME?"), points, sampleRateHz);
    return {
      sampleRateHz,
      points,
      preTriggerS: ((await talk.number("HOR:POSITION?")) / 100) * (points / sampleRateHz),
    };
  },
  ...edgeTrigger({
    type: "TRIG:A:TYPE",
    source: "TRIG:A:EDGE:SOURCE",
    slope: "TRIG:A:EDGE:SLOPE",
    level: "TRIG:A:LEVEL:CH#",
    channel: "CH",
    slopes: { rising: "RISE", falling: "FALL" },
  }),

  async setPlainSampling(talk) {
    await talk.send("ACQ:MODE SAMPLE");
    await talk.attempt("HOR:FASTFRAME:STATE 0", "FASTACQ:STATE 0", "ACQ:SAMPLINGMODE RT");
  },
  async setChannel(talk, { channel, rangeV, offsetV, impedanceOhm, probeFactor }) {
    const input = `CH${channel}`;
    await talk.send(`SELECT:${input} 1`, `${input}:COUPLING DC`, `${input}:BANDWIDTH FULL`);
    // A probe can fix the termination, and not every series can invert.
    await talk.attempt(`${input}:TERMINATION ${nr3(impedanceOhm)}`, `${input}:INVERT 0`);
    await series.setProbe(talk, input, probeFactor);
    await talk.send(`${input}:SCALE ${nr3(rangeV / series.verticalDivisions)}`);
    await talk.send(`${input}:POSITION 0`, `${input}:OFFSET ${nr3(offsetV)}`);
  },
  async setTimebase(talk, request) {
    await series.setSampling(talk, request);
    const spanS = (await talk.positive("HORIZONTAL:RECORDLENGTH?")) / (await talk.positive(series.rateQuery));
    await talk.send("HOR:DELAY:MODE 0", `HOR:POSITION ${nr3((100 * request.preTriggerS) / spanS)}`);
  },

  async arm(talk) {
    await talk.send("TRIG:A:MODE NORMAL", "ACQ:STOPAFTER SEQUENCE", "ACQ:STATE 1");
    return async (talk) => {
      // The Stop key also ends the run, but leaves the count at zero.
      if (!(await isRunning(talk))) return (await talk.number("ACQ:NUMACQ?")) > 0 ? "done" : "waiting";
      return isKeyword(await talk.text("TRIG:STATE?"), "REAdy") ? "ready" : "waiting";
    };
  },
  armingChanges: ["TRIG:A:MODE", "ACQ:STOPAFTER"],
  isRunning,
  run: "ACQ:STATE 1",
  stop: "ACQ:STATE 0",
  force: "TRIG FORCE",

  describe: (talk, { channel }, { points }) => describe(talk, channel, points),
  transfer: (talk) => talk.block("CURVE?"),
  reportsClipping: series.reportsClipping,
  saveSetup: async (talk) => [await talk.text("SET?")],
});

const PERFORMANCE: Series = {
  verticalDivisions: 10,
  // The factor of an attenuator, which the user declares, multiplies that of a probe, which the scope senses.
  readProbe: async (talk, input) =>
    (await talk.positive(`${input}:PROBEFUNC:EXTATTEN?`)) / (await talk.positive(`${input}:PROBE:GAIN?`)),
  setProbe: async (talk, input, factor) =>
    talk.send(`${input}:PROBEFUNC:EXTATTEN ${nr3(factor * (await talk.positive(`${input}:PROBE:GAIN?`)))}`),
  rateQuery: "HOR:MODE:SAMPLERATE?",
  setSampling: (talk, { sampleRateHz, points }) =>
    talk.send("HOR:MODE MANUAL", `HOR:MODE:SAMPLERATE ${nr3(sampleRateHz)}`, `HOR:MODE:RECORDLENGTH ${points}`),
};

const SERIES_456: Series = {
  ...PERFORMANCE,
  reportsClipping: async (talk, channel) =>
    (await talk.optional(`CH${channel}:CLIPPING?`, (query) => talk.flag(query))) ?? false,
};

const bench = ({ model }: Identity): Series => ({
  verticalDivisions: /^MDO3\d$/i.test(model) ? 10 : 8,
  readProbe: async (talk, input) => 1 / (await talk.positive(`${input}:PROBE:GAIN?`)),
  setProbe: (talk, input, factor) => talk.attempt(`${input}:PROBE:GAIN ${nr3(1 / factor)}`),
  rateQuery: "HORIZONTAL:SAMPLERATE?",
  setSampling(talk, { sampleRateHz, points }) {
    const length = atLeast(points, [1e3, 1e4, 1e5, 1e6, 1e7]);
    const scaleS = scaleKeeping(sampleRateHz, length, 10, [1, 2, 4]);
    return talk.send(`HORIZONTAL:RECORDLENGTH ${length}`, `HORIZONTAL:SCALE ${nr3(scaleS)}`);
  },
});

const maker = /^TEKTRONIX/i;

export const TEKTRONIX: Family[] = [
  { name: "tektronix", maker, model: /^(MSO|LPD)[456]\d(B|LP)?$/i, dialect: () => tektronix(SERIES_456) },
  {
    name: "tektronix-3000",
    maker,
    model: /^((DPO|MSO|MDO)[34]\d{3}|MDO3\d$)/i,
    dialect: (identity) => tektronix(bench(identity)),
  },
  { name: "tektronix-5000", maker, model: /^(DPO|MSO|DSA)[57]\d{3}/i, dialect: () => tektronix(PERFORMANCE) },
];
