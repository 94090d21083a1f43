// Keysight (Agilent) InfiniiVision and Infiniium.
import type { ChannelRequest, Timebase } from "../scope.js";
import { bandwidthOf, centredOn, centreFor, faultOf, MEGOHM, readScpiErrors, saveBlock } from "./common.js";
import type { Dialect, Family, Watch } from "./dialect.js";
import { edgeTrigger } from "./edge-trigger.js";
import { triggerLatch } from "./latch.js";
import { type Layout, notPlainSamples } from "./record.js";
import { damaged, nr3, parseNumbers, type Talk } from "./talk.js";

const RUN_BIT = 8;

/** `reference` is the share of the screen to the left of the point that :TIM:POS times. */
async function readTimebase(talk: Talk, reference: number): Promise<Timebase> {
  const centreS = (await talk.number(":TIM:POS?")) + (0.5 - reference) * (await talk.positive(":TIM:RANG?"));
  return centredOn(centreS, await talk.number(":ACQ:POIN?"), await talk.positive(":ACQ:SRAT?"));
}

function verticalCommands({ channel, rangeV, offsetV }: ChannelRequest): string[] {
  return [`:CHAN${channel}:DISP 1`, `:CHAN${channel}:RANG ${nr3(rangeV)}`, `:CHAN${channel}:OFFS ${nr3(offsetV)}`];
}

interface Coding extends Pick<Layout, "coding" | "limits" | "hole"> {
  wordFormat: number;
  peakType: number;
}

async function readPreamble(talk: Talk, channel: number, { wordFormat, peakType, ...coding }: Coding): Promise<Layout> {
  const mode = await talk.optional(":ACQ:MODE?", (query) => talk.text(query));
  if (mode && /^(SEG|ETIM)/i.test(mode)) throw notPlainSamples(channel, "a segmented or equivalent-time record");
  // A DSO-X sometimes answers with a lone +0, and properly when asked again.
  const first = await talk.text(":WAV:PRE?");
  const fields = parseNumbers(first === "+0" ? await talk.text(":WAV:PRE?") : first, 10, ":WAV:PRE?");
  const [format, type, points, , intervalS, xOrigin, xReference, voltsPerCode, yOrigin, yReference] = fields;
  if (format !== wordFormat) throw damaged(":WAV:PRE?", fields.join());
  if (type === peakType) throw notPlainSamples(channel, "a peak-detect envelope");
  const startS = xOrigin - xReference * intervalS;
  return { points, startS, intervalS, voltsPerCode, zeroV: yOrigin - yReference * voltsPerCode, ...coding };
}

/** Clears the latches that the watch will read, then starts. The Stop key ends the run too, but sets no latch. */
async function single(talk: Talk, doneLatch: string, isRunning: Dialect["isRunning"]): Promise<Watch> {
  await talk.flag(":AER?");
  await talk.flag(doneLatch);
  await talk.send(":SING");
  const isDone = triggerLatch(isRunning, (talk) => talk.flag(doneLatch));
  let armed = false;
  return async (talk, forced) => {
    armed ||= await talk.flag(":AER?");
    if (!armed) return "waiting";
    // A forced record may set no latch.
    return (forced ? !(await isRunning(talk)) : await isDone(talk)) ? "done" : "ready";
  };
}

const SHARED = {
  run: ":RUN",
  stop: ":STOP",
  force: ":TRIG:FORC",
  armingChanges: [":TRIG:SWE"],
  transfer: (talk) => talk.block(":WAV:DATA?"),
  saveSetup: (talk) => saveBlock(talk, ":SYST:SET"),
} satisfies Partial<Dialect>;

const EDGE = { type: ":TRIG:MODE", source: ":TRIG:EDGE:SOUR", slope: ":TRIG:EDGE:SLOP", channel: "CHAN" };

const infiniiVision: Dialect = {
  ...SHARED,
  greeting: [],
  readErrors: readScpiErrors,

  async readChannel(talk, channel) {
    const input = `:CHAN${channel}`;
    return {
      channel,
      rangeV: await talk.positive(`${input}:RANG?`),
      offsetV: await talk.number(`${input}:OFFS?`),
      impedanceOhm: await talk.choice(`${input}:IMP?`, { FIFTy: 50, ONEMeg: MEGOHM }),
      probeFactor: await talk.positive(`${input}:PROB?`),
      ...bandwidthOf(await talk.text(`${input}:BWL?`)),
      ...faultOf(await talk.flag(`${input}:DISP?`), await talk.text(`${input}:COUP?`)),
    };
  },
  async readTimebase(talk) {
    const reference = await talk.choice(":TIM:REF?", { LEFT: 0.1, CENTer: 0.5, RIGHt: 0.9, CUSTom: undefined });
    return readTimebase(talk, reference ?? (await talk.number(":TIM:REF:LOC?")));
  },
  ...edgeTrigger({ ...EDGE, level: ":TRIG:EDGE:LEV" }),

  async setPlainSampling(talk) {
    await talk.send(":TIM:MODE MAIN", ":ACQ:TYPE NORM");
    await talk.attempt(":ACQ:MODE RTIM");
  },
  async setChannel(talk, request) {
    const input = `:CHAN${request.channel}`;
    await talk.send(`${input}:COUP DC`, `${input}:BWL 0`);
    // The 1000 and 2000 X-Series have no 50 ohm input, and an active probe fixes its own factor.
    await talk.attempt(
      `${input}:IMP ${request.impedanceOhm === 50 ? "FIFT" : "ONEM"}`,
      `${input}:PROB ${nr3(request.probeFactor)}`,
      `${input}:INV 0`,
    );
    await talk.send(...verticalCommands(request));
  },
  // The scope chooses the rate, and the record fills the screen.
  async setTimebase(talk, request) {
    await talk.send(":TIM:REF CENT", `:TIM:RANG ${nr3(request.points / request.sampleRateHz)}`);
    await talk.send(`:TIM:POS ${nr3((await talk.positive(":TIM:RANG?")) / 2 - request.preTriggerS)}`);
  },

  async arm(talk) {
    await talk.send(":TRIG:SWE NORM");
    return single(talk, ":TER?", infiniiVision.isRunning);
  },
  isRunning: async (talk) => ((await talk.number(":OPER:COND?")) & RUN_BIT) !== 0,

  async describe(talk, { channel }) {
    await talk.send(`:WAV:SOUR CHAN${channel}`, ":WAV:FORM WORD", ":WAV:BYT LSBF", ":WAV:UNS 1");
    await talk.send(":WAV:POIN:MODE RAW", ":WAV:POIN MAX");
    return readPreamble(talk, channel, {
      wordFormat: 1,
      peakType: 1,
      coding: "uint16le",
      limits: [0x100, 0xff00],
      hole: 0,
    });
  },
};

const infiniium: Dialect = {
  ...SHARED,
  greeting: [":SYST:HEAD OFF"],
  readErrors: (talk) => readScpiErrors(talk, ":SYST:ERR? STR"),

  async readChannel(talk, channel) {
    const input = `:CHAN${channel}`;
    const coupling = await talk.text(`${input}:INP?`);
    return {
      channel,
      rangeV: await talk.positive(`${input}:RANG?`),
      offsetV: await talk.number(`${input}:OFFS?`),
      impedanceOhm: /^DC(50|FIF)/i.test(coupling) ? 50 : MEGOHM,
      probeFactor: (await talk.numbers(`${input}:PROB?`, 1))[0],
      ...bandwidthOf(await talk.optional(`${input}:BWL?`, (query) => talk.text(query))),
      ...faultOf(await talk.flag(`${input}:DISP?`), coupling),
    };
  },
  async readTimebase(talk) {
    const reference = await talk.choice(":TIM:REF?", { LEFT: 0, CENTer: 0.5, RIGHt: 1, PERCent: undefined });
    return readTimebase(talk, reference ?? (await talk.number(":TIM:REF:PERC?")) / 100);
  },
  ...edgeTrigger({ ...EDGE, level: ":TRIG:LEV", levelNamesSource: true }),

  async setPlainSampling(talk) {
    await talk.send(":ACQ:MODE RTIM", ":ACQ:AVER 0", ":ACQ:INT 0");
    await talk.attempt(":ACQ:BAND AUTO");
  },
  async setChannel(talk, request) {
    const input = `:CHAN${request.channel}`;
    // The fastest models have only 50 ohm inputs.
    await talk.attempt(
      `${input}:INP ${request.impedanceOhm === 50 ? "DC50" : "DC"}`,
      `${input}:PROB:EXT 0`,
      `${input}:PROB ${nr3(request.probeFactor)}`,
      `${input}:BWL 0`,
      `${input}:INV 0`,
    );
    await talk.send(...verticalCommands(request));
  },
  async setTimebase(talk, request) {
    await talk.send(":TIM:REF CENT", `:ACQ:SRAT ${nr3(request.sampleRateHz)}`, `:ACQ:POIN ${request.points}`);
    const chosen = await readTimebase(talk, 0.5);
    await talk.send(
      `:TIM:RANG ${nr3(chosen.points / chosen.sampleRateHz)}`,
      `:TIM:POS ${nr3(centreFor(request, chosen))}`,
    );
  },

  async arm(talk) {
    await talk.send(":TRIG:SWE TRIG");
    return single(talk, ":ADER?", infiniium.isRunning);
  },
  isRunning: (talk) => talk.choice(":RST?", { RUN: true, SINGle: true, STOP: false }),

  // Gaps come only in equivalent time, which is refused, so the code for a gap is above the limit like any other.
  async describe(talk, { channel }) {
    await talk.send(`:WAV:SOUR CHAN${channel}`, ":WAV:FORM WORD", ":WAV:BYT LSBF", ":WAV:STR OFF");
    await talk.attempt(":WAV:VIEW ALL");
    return readPreamble(talk, channel, { wordFormat: 2, peakType: 10, coding: "int16le", limits: [-30720, 30720] });
  },
};

const maker = /^(KEYSIGHT|AGILENT)/i;

export const KEYSIGHT: Family[] = [
  {
    name: "keysight-infiniivision",
    maker,
    model: /^((DSO|MSO|EDU)(-X |X)[1-6]\d{3}[A-Z]|(DSO|MSO)[567]\d{3}[ABL]|HD3\d\dMSO)$/i,
    dialect: () => infiniiVision,
  },
  {
    name: "keysight-infiniium",
    maker,
    model: /^((DSO|MSO|DSA)([89]\d{3,4}|[SVZ]\d{3}|X9\d{4})[A-Z]|[EMU]XR\d{3,4}[A-Z]*)$/i,
    dialect: () => infiniium,
  },
];
