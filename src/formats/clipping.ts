// Clipping in a record whose file does not give the digitiser's limits.
import { extremes } from "../core/statistics.js";

/** A smooth peak that stays on one level for n samples has fallen about 9 levels n samples further on. */
const STEEP_LEVELS = 25;
const SHORTEST_RUN = 3;

/** The smallest change between neighbours, which is the digitiser's step if there is one. */
function levelStep(volts: Float64Array): number {
  let smallest = Infinity;
  for (let i = 1; i < volts.length; i++) {
    const step = Math.abs(volts[i] - volts[i - 1]);
    if (step > 0 && step < smallest) smallest = step;
  }
  return smallest;
}

function isCutOffAt(volts: Float64Array, extreme: number): boolean {
  let step: number | undefined;
  for (let start = volts.indexOf(extreme); start >= 0; ) {
    let end = start;
    while (volts[end] === extreme) end++;
    const run = end - start;
    if (run >= SHORTEST_RUN) {
      step ??= levelStep(volts);
      const steep = STEEP_LEVELS * step;
      const falls = (side: Float64Array): boolean => side.some((value) => Math.abs(value - extreme) > steep);
      if (falls(volts.subarray(Math.max(0, start - run), start)) && falls(volts.subarray(end, end + run))) return true;
    }
    start = volts.indexOf(extreme, end);
  }
  return false;
}

/** Whether the record runs steeply into its highest or lowest value, stays exactly there, and leaves steeply. */
export function hasFlatTop(volts: Float64Array): boolean {
  const { lowest, highest } = extremes(volts);
  const [min, max] = [volts[lowest], volts[highest]];
  // The level that a record starts on is its baseline, however flat.
  return [min, max].some((extreme) => Math.abs(extreme - volts[0]) > 0.1 * (max - min) && isCutOffAt(volts, extreme));
}
