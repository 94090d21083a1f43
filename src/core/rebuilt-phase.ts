// The second reading of the method: only |H₁| is kept, and the sensor's phase is rebuilt from it as the reference's is.
import { cubicAt } from "./interpolate.js";
import { edgeSlopes, FLAT, minimumPhaseOver, physicalSlopes, type Slopes } from "./reference/minimum-phase.js";
import { fitLine, rms, slopeFromOrigin } from "./statistics.js";
import { removeDelay } from "./substitution.js";
import { byFrequency, frequenciesOf, type TransferFunction } from "./transfer.js";
import { type ErrorSource, type Mode, shapeOf } from "./uncertainty/model.js";
import { DB_PER_NEPER, DEG_PER_RAD } from "./units.js";

export function withMinimumPhase(measured: TransferFunction): { transfer: TransferFunction; slopes: Slopes } {
  const magnitudeDb = byFrequency(measured, measured.magnitudesDb);
  const slopes = physicalSlopes(edgeSlopes(magnitudeDb, measured.band));
  const phasesDeg = frequenciesOf(measured).map(minimumPhaseOver(measured.band)(magnitudeDb, slopes));
  removeDelay(phasesDeg, measured.firstBin, measured.stepHz);
  return { transfer: { ...measured, phasesDeg }, slopes };
}

/** The rms difference between two phases, apart from delay and polarity. */
export function departureDeg(a: TransferFunction, b: TransferFunction): number {
  const differencesDeg = a.phasesDeg.map((phaseDeg, i) => phaseDeg - b.phasesDeg[i]);
  const line = fitLine(differencesDeg);
  const halfTurnsDeg = 180 * Math.round((line.intercept - line.slope * a.firstBin) / 180);
  const slope = slopeFromOrigin(differencesDeg.length, a.firstBin, (i) => differencesDeg[i] - halfTurnsDeg);
  return rms(differencesDeg.map((differenceDeg, i) => differenceDeg - halfTurnsDeg - slope * (a.firstBin + i)));
}

/**
 * Each mode's phase becomes the one that its magnitude implies. Noise terms stay as they are: they give phase and
 * magnitude equal variances, and so does the minimum-phase relation.
 */
export function withMinimumPhaseErrors(errors: readonly ErrorSource[], transfer: TransferFunction): ErrorSource[] {
  const rebuild = minimumPhaseOver(transfer.band);
  const rebuilt = (mode: Mode): Mode => {
    const nepers = (frequencyHz: number): number =>
      cubicAt(mode, frequencyHz / transfer.stepHz - transfer.firstBin, 2, 0);
    const phaseDeg = rebuild((frequencyHz) => nepers(frequencyHz) * DB_PER_NEPER, FLAT);
    return shapeOf(transfer, nepers, (frequencyHz) => phaseDeg(frequencyHz) / DEG_PER_RAD);
  };
  return errors.map((source) => ({ ...source, modes: source.modes.map(rebuilt) }));
}
