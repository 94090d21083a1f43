// The Tektronix waveform preamble, at the head of an ISF file or in reply to WFMOUTPRE? with headers on.
import { InputError } from "../core/errors.js";
import { Bytes, NO_SAMPLE, reachesRails, SAMPLE_BYTES, type SampleType } from "./binary/bytes.js";
import { type Channel, refuseUnlessTime, verticalUnit } from "./capture.js";
import { quoted } from "./text/lines.js";

export interface TekPreamble {
  /** The source, such as "Ch1". */
  name: string | null;
  unit: string;
  points: number;
  envelope: boolean;
  ascii: boolean;
  sampleType: SampleType;
  littleEndian: boolean;
  startS: number;
  intervalS: number;
  /** volts = code * gain + offsetV. */
  gain: number;
  offsetV: number;
}

const SAMPLE_TYPES: Record<string, SampleType | undefined> = {
  RI1: "i8",
  RI2: "i16",
  RI4: "i32",
  RP1: "u8",
  RP2: "u16",
  RP4: "u32",
  FP4: "f32",
  FP8: "f64",
};

/** Fields are found by name, long or short, because their order differs between families. */
export function parseTekPreamble(reply: string): TekPreamble {
  const fields = [...reply.matchAll(/(?:^|[;:])\s*([A-Z_]+) +("[^"]*"|[^;]*)/gi)];
  const text = (short: string): string | undefined =>
    fields
      .findLast(([, key]) => key.toUpperCase().startsWith(short))?.[2]
      .replaceAll('"', "")
      .trim();
  const number = (short: string, absent?: number): number => {
    const found = text(short);
    const value = found === undefined ? absent : Number(found || Number.NaN);
    if (value !== undefined && Math.abs(value) < NO_SAMPLE) return value;
    throw unusable(found === undefined ? `lacks ${short}` : `gives ${short} as ${quoted(found)}`);
  };

  refuseUnlessTime(text("XUN") ?? "");
  const sampleType = SAMPLE_TYPES[`${text("BN_F")?.toUpperCase()}${number("BYT_N")}`];
  if (!sampleType) throw unusable("gives no known sample type in BN_FMT and BYT_NR");
  const byteOrder = text("BYT_O")?.toUpperCase();
  if (SAMPLE_BYTES[sampleType] > 1 && byteOrder !== "LSB" && byteOrder !== "MSB") throw unusable("gives no byte order");
  const intervalS = number("XIN");
  const gain = number("YMU");
  if (intervalS <= 0 || gain === 0) throw unusable(`gives XINCR as ${intervalS} and YMULT as ${gain}`);
  return {
    name: text("WFI")?.split(",")[0].trim() || null,
    unit: verticalUnit(text("YUN") ?? ""),
    points: number("NR_P"),
    envelope: /^ENV/i.test(text("PT_F") ?? ""),
    ascii: /^ASC/i.test(text("ENC") ?? ""),
    sampleType,
    littleEndian: byteOrder === "LSB",
    startS: number("XZE") - number("PT_O", 0) * intervalS,
    intervalS,
    gain,
    offsetV: number("YZE") - number("YOF") * gain,
  };
}

function unusable(fault: string): InputError {
  return new InputError(`the Tektronix preamble ${fault}; save or fetch the waveform again.`);
}

/** The payload of a binary CURVE block, which must hold the preamble's number of points. Gives one segment. */
export function decodeTekCurve(preamble: TekPreamble, payload: Uint8Array): Channel {
  const { name, unit, envelope, startS, intervalS, gain, offsetV, points: count, sampleType: type } = preamble;
  if (payload.length !== count * SAMPLE_BYTES[type]) {
    throw unusable(
      `announces ${count} points of ${SAMPLE_BYTES[type]} bytes, but the curve has ${payload.length} bytes`,
    );
  }
  const samples = new Bytes(payload, preamble.littleEndian).samples({ at: 0, count, type, gain, offsetV });
  const segments = [{ startS, intervalS, volts: samples.volts }];
  return { name, unit, segments, envelope, clipped: reachesRails(samples, type) };
}
