// Tektronix ISF: a preamble and a curve as they would come over the wire, once for each trace.
import type { Capture, Channel, Remarks } from "../capture.js";
import { decodeTekCurve, parseTekPreamble, type TekPreamble } from "../tek-preamble.js";
import { Bytes, damaged, SAMPLE_BYTES } from "./bytes.js";

const LONGEST_PREAMBLE_BYTES = 8192;

export function isTekIsf(bytes: Buffer): boolean {
  return /^\s*(?::WFM[A-Z]*:[A-Z_]+|BYT_NR?|NR_PT?) /i.test(bytes.toString("latin1", 0, 40));
}

interface Curve {
  channel: Channel;
  end: number;
}

function binaryCurve(bytes: Buffer, at: number, preamble: TekPreamble, remarks: Remarks): Curve {
  const digits = Number(/^#([1-9])/.exec(bytes.toString("latin1", at, at + 2))?.[1]);
  const start = at + 2 + digits;
  const length = digits ? bytes.toString("latin1", at + 2, start) : "";
  if (!/^\d+$/.test(length)) throw damaged(at, "the length of the curve is not a number");
  const end = start + Number(length);
  new Bytes(bytes).need(start, end - start, "the curve");
  const rest = bytes.subarray(end);
  if (rest.some((byte) => byte > 32 && byte !== 59) && !isTekIsf(rest.subarray(rest[0] === 59 ? 1 : 0))) {
    throw damaged(end, "the curve should end, but more follows");
  }
  const points = (end - start) / SAMPLE_BYTES[preamble.sampleType];
  if (points !== preamble.points) {
    remarks.warnings.push(
      `its header announces ${preamble.points} points but the curve has ${points}, which were read.`,
    );
  }
  return { channel: decodeTekCurve({ ...preamble, points }, bytes.subarray(start, end)), end };
}

function asciiCurve(bytes: Buffer, at: number, preamble: TekPreamble): Curve {
  const codes: number[] = [];
  for (let start = at; start < bytes.length; ) {
    const comma = bytes.indexOf(",", start);
    const end = comma < 0 ? bytes.length : comma;
    const code = Number(bytes.toString("latin1", start, Math.min(end, start + 64)).trim() || Number.NaN);
    if (Number.isNaN(code)) throw damaged(start, "a sample is not a number");
    codes.push(code);
    start = end + 1;
  }
  if (codes.length !== preamble.points) {
    throw damaged(bytes.length, `the curve ends after ${codes.length} of ${preamble.points} points`);
  }
  const payload = new Uint8Array(Float64Array.from(codes).buffer);
  return {
    channel: decodeTekCurve({ ...preamble, sampleType: "f64", littleEndian: true }, payload),
    end: bytes.length,
  };
}

export function readTekIsf(bytes: Buffer, remarks: Remarks): Capture {
  const channels: Channel[] = [];
  for (let at = 0; at === 0 || bytes.subarray(at).some((byte) => byte > 32 && byte !== 59); ) {
    const head = bytes.toString("latin1", at, at + LONGEST_PREAMBLE_BYTES);
    const keyword = /[:;]CURVE? +/i.exec(head);
    if (!keyword) throw damaged(at + head.length, "the preamble ends with no curve after it");
    const preamble = parseTekPreamble(head.slice(0, keyword.index));
    const start = at + keyword.index + keyword[0].length;
    const isAscii = preamble.ascii && bytes.toString("latin1", start, start + 1) !== "#";
    const { channel, end } = isAscii
      ? asciiCurve(bytes, start, preamble)
      : binaryCurve(bytes, start, preamble, remarks);
    // In peak-detect mode the samples are followed by their envelope, under the same name.
    const isSecond = channel.envelope && channels.some(({ name }) => name === channel.name);
    channels.push(isSecond ? { ...channel, name: `${channel.name} envelope` } : channel);
    at = end;
  }
  return { format: "tek-isf", channels };
}
