// Siglent's older command set, modelled on LeCroy's: SDS1000X, SDS1000X-E, SDS2000X and the like.
import type { Identity, Timebase } from "../scope.js";
import { centredOn, centreFor, faultOf, MEGOHM, screenFor, setDepth } from "./common.js";
import type { Dialect, Family } from "./dialect.js";
import { armWithInr, readBandwidthLimit, readErrorRegister, readSelectedEdge, selectEdge } from "./lecroy-style.js";
import { notPlainSamples } from "./record.js";
import { channelsOf, depthWord, readWithUnit, siglentState } from "./siglent-style.js";
import { damaged, nr3, type Talk } from "./talk.js";

const DIVISIONS = 14;
const CODES_PER_DIVISION = 25;
const DEPTHS = [7e3, 14e3, 7e4, 14e4, 7e5, 14e5, 7e6, 14e6];

async function readPositive(talk: Talk, query: string): Promise<number> {
  const value = await readWithUnit(talk, query);
  if (value <= 0) throw damaged(query, String(value));
  return value;
}

async function readTimebase(talk: Talk): Promise<Timebase> {
  const rateHz = await readPositive(talk, "SARA?");
  const points = Math.round(DIVISIONS * (await readPositive(talk, "TDIV?")) * rateHz);
  return centredOn(await readWithUnit(talk, "TRDL?"), points, rateHz);
}

const isRunning = async (talk: Talk): Promise<boolean> => (await siglentState(talk, "SAST?")) !== "stopped";

const legacy = (identity: Identity): Dialect => ({
  greeting: ["CHDR OFF"],
  readErrors: (talk) => readErrorRegister(talk, "CMR"),
  mayLackErrorQueue: true,
  confirmsEach: true,

  async readChannel(talk, channel) {
    const coupling = await talk.text(`C${channel}:CPL?`);
    return {
      channel,
      rangeV: 8 * (await readPositive(talk, `C${channel}:VDIV?`)),
      offsetV: 0 - (await readWithUnit(talk, `C${channel}:OFST?`)),
      impedanceOhm: coupling.endsWith("50") ? 50 : MEGOHM,
      probeFactor: await talk.positive(`C${channel}:ATTN?`),
      ...(await readBandwidthLimit(talk, channel)),
      ...faultOf(await talk.flag(`C${channel}:TRA?`), coupling),
    };
  },
  readTimebase,
  readTrigger: (talk) => readSelectedEdge(talk, (query) => readWithUnit(talk, query)),

  setPlainSampling: (talk) => talk.send("ACQW SAMPLING"),
  async setChannel(talk, { channel, rangeV, offsetV, impedanceOhm, probeFactor }) {
    const input = `C${channel}`;
    await talk.send(`${input}:TRA ON`, `${input}:CPL D1M`, `BWL ${input},OFF`);
    const termination = impedanceOhm === 50 ? [`${input}:CPL D50`] : [];
    await talk.attempt(...termination, `${input}:ATTN ${probeFactor}`, `${input}:INVS OFF`);
    await talk.send(`${input}:VDIV ${nr3(rangeV / 8)}`, `${input}:OFST ${nr3(-offsetV)}`);
  },
  async setTimebase(talk, request) {
    const { scaleS, depth } = screenFor(request, DIVISIONS);
    // The depth can be changed only while the scope runs.
    await talk.send("TRMD AUTO", `TDIV ${nr3(scaleS)}`);
    await setDepth(depth, DEPTHS, async (candidate) => {
      await talk.attempt(`MSIZ ${depthWord(candidate).toUpperCase()}`);
      return (await readWithUnit(talk, "MSIZ?")) === candidate;
    });
    await talk.send(`TRDL ${nr3(centreFor(request, await readTimebase(talk)))}`, "STOP");
  },
  setTrigger: selectEdge,

  arm: (talk) => armWithInr(talk, isRunning),
  armingChanges: ["TRMD"],
  isRunning,
  stop: "STOP",
  force: "FRTR",

  // There is no preamble: the settings are the scaling.
  async describe(talk, { channel, rangeV, offsetV }, { points, sampleRateHz, preTriggerS }) {
    if (/^PEAK/i.test(await talk.text("ACQW?"))) throw notPlainSamples(channel, "a peak-detect envelope");
    await talk.send("WFSU SP,1,NP,0,FP,0");
    return {
      points,
      startS: -preTriggerS,
      intervalS: 1 / sampleRateHz,
      coding: "int8",
      voltsPerCode: rangeV / 8 / CODES_PER_DIVISION,
      zeroV: offsetV,
      limits: [-5 * CODES_PER_DIVISION, 5 * CODES_PER_DIVISION],
    };
  },
  transfer: (talk, channel) => talk.block(`C${channel}:WF? DAT2`),

  async saveSetup(talk) {
    const names = ["TRA", "CPL", "ATTN", "INVS", "VDIV", "OFST", "TRLV", "TRSL"];
    const vertical = channelsOf(identity).flatMap((channel) => names.map((name) => `C${channel}:${name}`));
    return ["TRMD AUTO", ...(await talk.remember([...vertical, "BWL", "ACQW", "TDIV", "MSIZ", "TRDL", "TRSE"]))];
  },
});

export const SIGLENT_LEGACY: Family = {
  name: "siglent-legacy",
  maker: /^(SIGLENT|Teledyne|LeCroy)/i,
  model: /^(SDS[12]\d{3}X(-[CEU]|\+)?|T3DSO1\d{3}A?)$/i,
  dialect: legacy,
};
