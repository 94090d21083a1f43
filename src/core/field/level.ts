// Taking a capture's offset and drift out, and integrating it, for fields that reach down to DC.
import type { PulseSite } from "../legs/quiet.js";
import { mean } from "../statistics.js";
import type { Waveform } from "../waveform.js";

export interface Levelled {
  values: Float64Array;
  /** The variance that noise gives a value, through the sample itself and through the fitted baseline. */
  varianceAt(index: number): number;
  /** False when the pulse lasts to the record's end, which leaves only the offset to be found. */
  isDriftRemoved: boolean;
}

/** The samples before `headEnd` and from `tailStart` on hold no pulse. */
interface Baseline {
  headEnd: number;
  tailStart: number;
  at(index: number): number;
  /** For unit noise: the variance of the baseline summed over `count` samples around `centre`. */
  sumVariance(count: number, centre: number): number;
}

/** A pulse has ended once it stays below this share of its peak, for as long again as a third of its length. */
const ENDED = 0.01;

/** A line through the means of the quiet stretches on both sides; or the offset before the pulse, if it never ends. */
function baselineOf(volts: Float64Array, site: PulseSite, noiseV: number): Baseline {
  const headEnd = site.quietTo;
  const through = (tailStart: number): Baseline => {
    const tailCount = volts.length - tailStart;
    const share = (index: number): number => (index - (headEnd - 1) / 2) / ((tailStart + volts.length - headEnd) / 2);
    const riseV = tailCount > 0 ? mean(volts.subarray(tailStart)) - site.baselineV : 0;
    return {
      headEnd,
      tailStart,
      at: (index) => site.baselineV + riseV * share(index),
      sumVariance: (count, centre) =>
        count ** 2 *
        (tailCount > 0 ? (1 - share(centre)) ** 2 / headEnd + share(centre) ** 2 / tailCount : 1 / headEnd),
    };
  };
  const rough = through(volts.length - Math.max(1, (volts.length - site.arrival) >> 3));
  const limitV = Math.max(ENDED * site.peakV, 6 * noiseV);
  const last = volts.findLastIndex((value, i) => Math.abs(value - rough.at(i)) > limitV);
  if (last - site.arrival > 0.75 * (volts.length - site.arrival)) return through(volts.length);
  // The far half of what is left, since a tail goes on below the noise.
  return through((Math.max(last, site.arrival) + volts.length) >> 1);
}

export function levelled({ volts }: Waveform, site: PulseSite, noiseV: number): Levelled {
  const baseline = baselineOf(volts, site, noiseV);
  return {
    values: volts.map((value, i) => value - baseline.at(i)),
    varianceAt: (index) => noiseV ** 2 * (1 + baseline.sumVariance(1, index)),
    isDriftRemoved: baseline.tailStart < volts.length,
  };
}

/** In V·s, from zero just before the pulse. */
export function integrated({ volts, intervalS }: Waveform, site: PulseSite, noiseV: number): Levelled {
  const baseline = baselineOf(volts, site, noiseV);
  const last = volts.length - 1;
  const at = (index: number): number => {
    const held = Math.min(last, Math.max(0, index));
    return volts[held] - baseline.at(held);
  };
  const values = new Float64Array(volts.length);
  // A cubic through four samples: the trapezoid rule would lose 1.3 % at a sixteenth of the sample rate.
  for (let i = 1; i <= last; i++)
    values[i] = values[i - 1] + ((13 * (at(i - 1) + at(i)) - at(i - 2) - at(i + 1)) * intervalS) / 24;
  const zero = Math.max(baseline.headEnd, site.onset - 16 * (site.arrival - site.onset + 1));
  const zeroVS = values[zero];
  for (let i = 0; i <= last; i++) values[i] -= zeroVS;
  return {
    values,
    // Noise walks away from the zero, and the baseline's error grows as a ramp. Where they overlap they partly cancel, so this errs high.
    varianceAt: (index) => {
      const count = Math.abs(index - zero);
      return (noiseV * intervalS) ** 2 * (count + baseline.sumVariance(count, (index + zero) / 2));
    },
    isDriftRemoved: baseline.tailStart < volts.length,
  };
}
