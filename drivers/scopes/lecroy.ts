// Teledyne LeCroy X-Stream and MAUI.
import { parseLecroyDescriptor } from "../../src/formats/wavedesc.js";
import type { Timebase } from "../scope.js";
import { centredOn, centreFor, faultOf, MEGOHM, saveBlock, screenFor } from "./common.js";
import type { Dialect, Family } from "./dialect.js";
import { armWithInr, readBandwidthLimit, readErrorRegister, readSelectedEdge, selectEdge } from "./lecroy-style.js";
import { decodedReply, notPlainSamples, notVolts, signedCoding } from "./record.js";
import { nr3, type Talk } from "./talk.js";

const DIVISIONS = 10;
const HORIZONTAL = "app.Acquisition.Horizontal";

/** A positive TRDL moves the trigger to the right of the middle. */
async function readTimebase(talk: Talk): Promise<Timebase> {
  const rateHz = await talk.positive(`VBS? 'return = ${HORIZONTAL}.SamplingRate'`);
  const points = Math.round(DIVISIONS * (await talk.positive("TDIV?")) * rateHz);
  return centredOn(-(await talk.number("TRDL?")), points, rateHz);
}

const lecroy: Dialect = {
  greeting: ["CHDR OFF"],
  readErrors: async (talk) => [...(await readErrorRegister(talk, "CMR")), ...(await readErrorRegister(talk, "EXR"))],

  async readChannel(talk, channel) {
    const coupling = await talk.text(`C${channel}:COUPLING?`);
    return {
      channel,
      rangeV: 8 * (await talk.positive(`C${channel}:VDIV?`)),
      offsetV: 0 - (await talk.number(`C${channel}:OFST?`)),
      impedanceOhm: coupling === "D50" ? 50 : MEGOHM,
      probeFactor: await talk.positive(`C${channel}:ATTN?`),
      ...(await readBandwidthLimit(talk, channel)),
      // An overloaded 50 ohm input disconnects itself.
      ...faultOf(await talk.flag(`C${channel}:TRA?`), coupling === "OVL" ? "GND" : coupling),
    };
  },
  readTimebase,
  readTrigger: (talk) => readSelectedEdge(talk, (query) => talk.number(query)),

  setPlainSampling: (talk) => talk.send(`VBS '${HORIZONTAL}.SampleMode = "RealTime"'`),
  async setChannel(talk, { channel, rangeV, offsetV, impedanceOhm, probeFactor }) {
    const input = `C${channel}`;
    await talk.send(`${input}:TRA ON`, `BWL ${input},OFF`);
    const plain = ["Invert = False", "AverageSweeps = 1", 'EnhanceResType = "None"', 'InterpolateType = "Linear"'];
    await talk.attempt(
      `${input}:COUPLING ${impedanceOhm === 50 ? "D50" : "D1M"}`,
      `${input}:ATTN ${probeFactor}`,
      ...plain.map((setting) => `VBS 'app.Acquisition.${input}.${setting}'`),
    );
    await talk.send(`${input}:VDIV ${nr3(rangeV / 8)}`, `${input}:OFST ${nr3(-offsetV)}`);
  },
  async setTimebase(talk, request) {
    await talk.send(
      `VBS '${HORIZONTAL}.Maximize = "FixedSampleRate"'`,
      `TDIV ${nr3(screenFor(request, DIVISIONS).scaleS)}`,
      `VBS '${HORIZONTAL}.SampleRate = ${nr3(request.sampleRateHz)}'`,
    );
    // Last, because a change of length moves the trigger.
    await talk.send(`TRDL ${nr3(-centreFor(request, await readTimebase(talk)))}`);
  },
  setTrigger: selectEdge,

  arm: (talk) => armWithInr(talk, lecroy.isRunning),
  armingChanges: ["TRMD"],
  isRunning: (talk) => talk.choice("TRMD?", { STOP: false, SINGLE: true, NORMal: true, AUTO: true }),
  stop: "TRMD STOP",
  force: "FRTR",

  async describe(talk, { channel }) {
    await talk.send("COMM_FORMAT DEF9,WORD,BIN", "COMM_ORDER LO", "WFSU SP,0,NP,0,FP,0,SN,0");
    const query = `C${channel}:WF? DESC`;
    const reply = await talk.block(query);
    const descriptor = decodedReply(query, () => parseLecroyDescriptor(reply));
    const { points, startS, intervalS, gain, offsetV, lowestCode, highestCode } = descriptor;
    if (descriptor.envelope) throw notPlainSamples(channel, "a peak-detect envelope");
    if (descriptor.interleaved || descriptor.segments > 1)
      throw notPlainSamples(channel, "a record of several triggers");
    if (descriptor.unit !== "V") throw notVolts(channel, descriptor.unit);
    const coding = signedCoding(query, descriptor);
    return { points, startS, intervalS, coding, voltsPerCode: gain, zeroV: offsetV, limits: [lowestCode, highestCode] };
  },
  transfer: (talk, channel) => talk.block(`C${channel}:WF? DAT1`),
  saveSetup: (talk) => saveBlock(talk, "PNSU"),
};

/** The T3DSO models are made by Siglent, and the WaveAce and WaveJet have other commands. */
export const LECROY: Family = {
  name: "lecroy",
  maker: /LECROY/i,
  model: /^(?!T3DSO|WAVEACE|WAVEJET|WA\d|WJ\d)/i,
  dialect: () => lecroy,
};
