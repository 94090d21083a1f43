// Choosing the time gate, and taking a leg's spectrum through it.
import { inverseRealFft } from "../fft.js";
import { type Gate, gateAt } from "../gate.js";
import { advance, transformOnto } from "../spectrum.js";
import { tabulate } from "../statistics.js";
import type { Band } from "../units.js";
import type { Activity } from "./activity.js";
import type { Leg } from "./leg.js";

/** From the pulse's arrival, which is its first sample beyond half its peak. */
export interface GateSpan {
  beforeS: number;
  afterS: number;
}

/** The outer quarter of each side is the taper, so this margin leaves the gate flat a little beyond the pulse. */
const MARGIN = 1.5;
const TAPER = 0.25;

/** One span serves both legs: an echo that only one of them let through would pass for the sensor's own response. */
export function chooseSpan(activities: readonly Activity[], band: Band, given: Partial<GateSpan>): GateSpan {
  const pauseS = Math.max(3 / band.lowHz, ...activities.map((activity) => 16 * activity.cellS));
  const sideS = (direction: 1 | -1): number => {
    for (let reachS = 0; ; ) {
      const horizonS = reachS + Math.max(reachS, pauseS);
      const foundS = Math.max(...activities.map((activity) => activity.reachS(direction, horizonS)));
      if (foundS <= reachS) return MARGIN * reachS;
      reachS = foundS;
    }
  };
  return { beforeS: given.beforeS ?? sideS(-1), afterS: given.afterS ?? sideS(1) };
}

/** The span as far as the leg's record allows, with time 0 at the arrival. */
export function gateFor({ arrivalS, frame }: Leg, span: GateSpan): Gate {
  const endS = Math.min(span.afterS, frame.points * frame.intervalS - arrivalS);
  // A record that starts late has no room for a taper that spares the pulse's foot.
  const riseS = span.beforeS > arrivalS ? 0 : TAPER * span.beforeS;
  return { startS: -Math.min(span.beforeS, arrivalS), endS, riseS, fallS: TAPER * endS };
}

/** Takes spectra on the leg's own grid through the gate, to `bins` bins of `stepHz` with time 0 at the arrival. */
export function gatingOf(
  { frame, arrivalS }: Leg,
  gate: Gate,
  stepHz: number,
  bins: number,
): (spectrum: Float64Array, gain: number) => Float64Array {
  const size = 2 * (frame.bins - 1);
  const intervalS = 1 / (size * frame.stepHz);
  const first = Math.max(0, Math.ceil((arrivalS + gate.startS) / intervalS));
  const last = Math.min(size - 1, Math.floor((arrivalS + gate.endS) / intervalS));
  const firstS = first * intervalS - arrivalS;
  const weights = tabulate(Math.max(0, last - first + 1), (i) => gateAt(gate, firstS + i * intervalS));
  const { faded, samples } = frame.scratch;
  return (spectrum, gain) => {
    for (let i = 0; i < faded.length; i++) faded[i] = spectrum[i] * frame.rollOff[i >> 1];
    const gated = inverseRealFft(faded, size, samples).subarray(first, first + weights.length);
    for (let i = 0; i < gated.length; i++) gated[i] *= weights[i];
    return advance(transformOnto(gated, intervalS, stepHz, bins), -firstS * stepHz, gain);
  };
}
