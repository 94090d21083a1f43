// Keysight Infiniium's HDF5: /Waveforms/<name> holds one dataset of samples, or one for each segment.
import type { Dataset, Group } from "h5wasm";
import { InputError } from "../../core/errors.js";
import type { Waveform } from "../../core/waveform.js";
import { type Capture, type Channel, refuseBeyondLimits, refuseUnlessTime, verticalUnit } from "../capture.js";
import { Bytes, LARGEST_COMPRESSION, NO_SAMPLE, reachesRails, type SampleType } from "./bytes.js";

const SAMPLE_TYPES: Record<string, SampleType | undefined> = { b: "i8", h: "i16", i: "i32", f: "f32", d: "f64" };
const PEAK_DETECT = 2;
const NAME_IN_MEMORY = "/capture.h5";

export function isHdf5(bytes: Buffer): boolean {
  return bytes.toString("latin1", 0, 8) === "\x89HDF\r\n\x1a\n";
}

function numberAttribute(node: Group | Dataset, name: string): number {
  const value = Number(node.attrs[name]?.value);
  if (Math.abs(value) < NO_SAMPLE && (value > 0 || !name.endsWith("Inc"))) return value;
  throw new InputError(`${node.path} has no usable ${name}; save the waveform again.`);
}

function readSegment(group: Group, dataset: Dataset): { segment: Waveform; clipped: boolean } {
  const type = SAMPLE_TYPES[String(dataset.dtype).slice(1)];
  const values = type && dataset.value;
  if (!type || !ArrayBuffer.isView(values)) {
    throw new InputError(`${dataset.path} does not hold analogue samples; save an analogue channel.`);
  }
  // Floats are in volts already, although the scale for integers is stored beside them too.
  const [gain, offsetV] = type.startsWith("f") ? [1, 0] : ["YInc", "YOrg"].map((name) => numberAttribute(group, name));
  const data = new Bytes(new Uint8Array(values.buffer, values.byteOffset, values.byteLength));
  const samples = data.samples({ at: 0, count: values.length, type, gain, offsetV });
  const [intervalS, sharedStartS] = ["XInc", "XOrg"].map((name) => numberAttribute(group, name));
  // A segment's own origin is 0 where it has none.
  const ownStartS = Number(dataset.attrs.SegmentedXOrg?.value) || Number.NaN;
  const startS = Math.abs(ownStartS - sharedStartS) < 2 * intervalS ? ownStartS : sharedStartS;
  return { segment: { startS, intervalS, volts: samples.volts }, clipped: reachesRails(samples, type) };
}

function datasetsOf(group: Group): Dataset[] {
  const segmentOf = (name: string): number => Number(/Seg(\d+)Data$/.exec(name)?.[1] ?? 0);
  const names = group.keys().filter((name) => name.endsWith("Data"));
  const announced = Math.max(1, Number(group.attrs.NumSegments?.value ?? 0));
  if (names.length < announced) {
    throw new InputError(`${group.path} has ${names.length} of its ${announced} segments; save the waveform again.`);
  }
  return names.sort((a, b) => segmentOf(a) - segmentOf(b)).map((name) => group.get(name) as Dataset);
}

function readChannels(root: Group, fileBytes: number): Channel[] {
  const waveforms = root.keys().includes("Waveforms") ? (root.get("Waveforms") as Group) : undefined;
  if (!waveforms?.keys().length) throw new InputError("it is HDF5, but not a Keysight waveform; export it as CSV.");
  let claimed = 0;
  return waveforms.keys().map((name) => {
    const group = waveforms.get(name) as Group;
    refuseUnlessTime(String(group.attrs.XUnits?.value ?? ""));
    const datasets = datasetsOf(group);
    for (const { shape, path } of datasets) {
      const points = numberAttribute(group, "NumPoints");
      claimed += points;
      refuseBeyondLimits(claimed, datasets.length);
      if (shape?.reduce((a, b) => a * b, 1) !== points || claimed > LARGEST_COMPRESSION * fileBytes) {
        throw new InputError(`${path} does not hold the ${points} points that are announced; save the waveform again.`);
      }
    }
    const parts = datasets.map((dataset) => readSegment(group, dataset));
    return {
      name,
      unit: verticalUnit(String(group.attrs.YUnits?.value ?? "")),
      segments: parts.map(({ segment }) => segment),
      envelope: Number(group.attrs.WaveformType?.value) === PEAK_DETECT,
      clipped: parts.some(({ clipped }) => clipped),
    };
  });
}

export async function readKeysightHdf5(bytes: Buffer): Promise<Capture> {
  const { File, ready } = await import("h5wasm");
  const library = await ready;
  // Otherwise the library prints its errors and returns zeros.
  library.activate_throwing_error_handler();
  library.FS.writeFile(NAME_IN_MEMORY, bytes);
  try {
    const file = new File(NAME_IN_MEMORY, "r");
    try {
      return { format: "keysight-h5", channels: readChannels(file, bytes.length) };
    } finally {
      file.close();
    }
  } catch (error) {
    if (error instanceof InputError) throw error;
    const cause = [...String(error).matchAll(/\(\): (.*)/g)].at(-1)?.[1] ?? "its structure makes no sense";
    throw new InputError(`the HDF5 file is cut short or damaged (${cause}); save or copy it again.`);
  } finally {
    library.FS.unlink(NAME_IN_MEMORY);
  }
}
