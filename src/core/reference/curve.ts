// A table made continuous in frequency, with a phase: its own, or the one that its magnitude implies.
import { InputError } from "../errors.js";
import { pchip } from "../interpolate.js";
import { fitLine } from "../statistics.js";
import type { FrequencyTable } from "../table.js";
import { type Band, DEG_PER_RAD, wrap } from "../units.js";
import { edgeSlopes, minimumPhaseOver, type OfFrequency, physicalSlopes, type Slopes } from "./minimum-phase.js";
import { FEWEST_ROWS_TO_SMOOTH, smooth } from "./smoothing.js";

export interface CurveOptions extends Partial<Slopes> {
  /** "interpolate", the default, passes through every row; "smooth" is for noisy tables. */
  fit?: "interpolate" | "smooth";
}

export interface Curve {
  /** The table, less any row at DC. */
  table: FrequencyTable;
  band: Band;
  /** The end values hold outside the band. */
  magnitudeDb: OfFrequency;
  /** Unwrapped. */
  phaseDeg: OfFrequency;
  /** Present when the phase was rebuilt. */
  slopes?: Slopes;
  /** The table less the fit, row by row. */
  residualsDb: Float64Array;
  warnings: string[];
}

/** `name` starts the sentences about this table. */
export function fitCurve(given: FrequencyTable, name: string, options: CurveOptions = {}): Curve {
  const table = checked(given, name);
  const { frequenciesHz, valuesDb, phasesDeg } = table;
  const band = { lowHz: frequenciesHz[0], highHz: frequenciesHz[frequenciesHz.length - 1] };
  if (options.fit === "smooth" && valuesDb.length < FEWEST_ROWS_TO_SMOOTH) {
    throw new InputError(`${name} has too few rows to smooth; it needs ${FEWEST_ROWS_TO_SMOOTH}, so interpolate it.`);
  }
  // Against log frequency, the power laws that antennas follow are straight lines.
  const logFrequencies = frequenciesHz.map(Math.log);
  const fittedDb = options.fit === "smooth" ? smooth(logFrequencies, valuesDb) : valuesDb;
  const byLogFrequency = pchip(logFrequencies, fittedDb);
  const magnitudeDb: OfFrequency = (frequencyHz) => byLogFrequency(Math.log(frequencyHz));
  const curve = { table, band, magnitudeDb, residualsDb: valuesDb.map((valueDb, row) => valueDb - fittedDb[row]) };
  if (phasesDeg) return { ...curve, ...statedPhase(frequenciesHz, phasesDeg, name) };
  const usual = physicalSlopes(edgeSlopes(magnitudeDb, band));
  const slopes = {
    belowDbPerDecade: options.belowDbPerDecade ?? usual.belowDbPerDecade,
    aboveDbPerDecade: options.aboveDbPerDecade ?? usual.aboveDbPerDecade,
  };
  return { ...curve, slopes, phaseDeg: minimumPhaseOver(band)(magnitudeDb, slopes), warnings: [] };
}

function checked(table: FrequencyTable, name: string): FrequencyTable {
  const first = table.frequenciesHz[0] === 0 ? 1 : 0;
  const column = (values: Float64Array): Float64Array => {
    if (values.length !== table.frequenciesHz.length || !values.every(Number.isFinite)) {
      throw new InputError(`${name} needs one finite number for each frequency in every column.`);
    }
    return new Float64Array(values).subarray(first);
  };
  const frequenciesHz = column(table.frequenciesHz);
  if (frequenciesHz.length < 2 || !frequenciesHz.every((hz, row) => hz > (frequenciesHz[row - 1] ?? 0))) {
    throw new InputError(`${name} needs at least two frequencies above zero, in ascending order.`);
  }
  return {
    frequenciesHz,
    valuesDb: column(table.valuesDb),
    ...(table.phasesDeg && { phasesDeg: column(table.phasesDeg) }),
    ...(table.uncertaintiesDb && { uncertaintiesDb: column(table.uncertaintiesDb) }),
  };
}

const SAFE_TURN_DEG = 150;

function statedPhase(
  frequenciesHz: Float64Array,
  statedDeg: Float64Array,
  name: string,
): Pick<Curve, "phaseDeg" | "warnings"> {
  const isWrapped = statedDeg.every((phaseDeg) => Math.abs(phaseDeg) <= 360);
  const phasesDeg = statedDeg.slice();
  let ambiguous = false;
  for (let row = 1; isWrapped && row < phasesDeg.length; row++) {
    // Following the delay so far carries the unwrapping over steps that widen, as in a logarithmic sweep.
    const soFar = row < 2 ? 0 : (phasesDeg[row - 1] - phasesDeg[0]) / (frequenciesHz[row - 1] - frequenciesHz[0]);
    const expectedDeg = phasesDeg[row - 1] + soFar * (frequenciesHz[row] - frequenciesHz[row - 1]);
    const surpriseDeg = wrap((statedDeg[row] - expectedDeg) / DEG_PER_RAD) * DEG_PER_RAD;
    ambiguous ||= Math.abs(surpriseDeg) > SAFE_TURN_DEG;
    phasesDeg[row] = expectedDeg + surpriseDeg;
  }
  const { slope } = fitLine(phasesDeg, frequenciesHz);
  const lessDelay = pchip(
    frequenciesHz,
    phasesDeg.map((phaseDeg, row) => phaseDeg - slope * frequenciesHz[row]),
  );
  return {
    phaseDeg: (frequencyHz) => lessDelay(frequencyHz) + slope * frequencyHz,
    warnings: ambiguous
      ? [
          `${name} has a phase that jumps by over ${SAFE_TURN_DEG}° between rows, so it may be unwrapped wrongly; use a finer table.`,
        ]
      : [],
  };
}
