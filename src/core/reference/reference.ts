// The reference of a calibration, H₀, from a table or a transfer factor.
import type { CalibrationSettings, ReferenceView } from "../calibration.js";
import { InputError } from "../errors.js";
import { nextPowerOfTwo } from "../fft.js";
import { largest, rms, tabulate } from "../statistics.js";
import type { TransferFunction } from "../transfer.js";
import { type Band, formatBand } from "../units.js";
import { type Curve, fitCurve } from "./curve.js";
import type { Slopes } from "./minimum-phase.js";

export interface Reference extends Pick<Curve, "band" | "magnitudeDb" | "phaseDeg" | "warnings"> {
  /** Absent for a flat standard sensor. */
  curve?: Curve;
  /** How long a response the table can describe. */
  resolvedS: number;
  assumptions: string[];
}

/** Wider than any record can resolve, so that the data alone set the band. */
const ALL_FREQUENCIES: Band = { lowHz: 1, highHz: 1e12 };

/** Fewer cannot be checked against each other. */
const FEWEST_ROWS = 5;

export function prepareReference(given: CalibrationSettings["reference"]): Reference {
  if ("transferFactorPerM" in given) {
    const { transferFactorPerM } = given;
    if (!(transferFactorPerM > 0 && Number.isFinite(transferFactorPerM))) {
      throw new InputError("The reference's transfer factor must be a number above zero, in 1/m.");
    }
    return {
      band: ALL_FREQUENCIES,
      magnitudeDb: () => 20 * Math.log10(transferFactorPerM),
      phaseDeg: () => 0,
      resolvedS: Number.POSITIVE_INFINITY,
      assumptions: [
        `The reference has a transfer factor of ${transferFactorPerM} /m and no phase shift over the whole band.`,
      ],
      warnings: [],
    };
  }
  const curve = fitCurve(given.antennaFactor, "The antenna-factor table", given);
  const assumptions: string[] = [];
  const warnings = [...curve.warnings];
  const { valuesDb } = curve.table;
  if (valuesDb.length < FEWEST_ROWS && valuesDb.some((db) => db !== valuesDb[0])) {
    warnings.push(
      `The reference's table has only ${valuesDb.length} rows, so the curve between them is a guess that the uncertainty does not cover.`,
    );
  }
  if (given.fit === "smooth") {
    const worstDb = largest(curve.residualsDb.map(Math.abs));
    assumptions.push(
      `The reference's table is smoothed; its rows lie ${rms(curve.residualsDb).toFixed(2)} dB rms from the fit, and ${worstDb.toFixed(2)} dB at most.`,
    );
  }
  if (!curve.slopes) {
    assumptions.push("The reference's phase is that of its table.");
  } else {
    const kind =
      given.type === "bicone" || given.type === "dipole"
        ? `a ${given.type} is`
        : "a bicone or dipole is and a log-periodic is not";
    assumptions.push(
      `The reference is taken to be minimum phase, as ${kind}. ${describeSlopes(curve.slopes, "its table")}`,
    );
    if (given.type && given.type !== "bicone" && given.type !== "dipole") {
      warnings.push(
        `A reference of type "${given.type}" need not be minimum phase (a log-periodic is 60° to 95° off), so the phase, h(t) and any field may be wrong by far more than their uncertainty. The magnitude holds. Use a table with a phase column, or a bicone.`,
      );
    }
  }
  const { band, magnitudeDb, phaseDeg } = curve;
  return { band, magnitudeDb, phaseDeg, curve, resolvedS: resolvedBy(curve), assumptions, warnings };
}

/** Rows Δf apart resolve 1/(2Δf). A smooth curve still implies some periods of its lowest frequency, and a stated phase any dispersion. */
function resolvedBy({ table: { frequenciesHz }, band, slopes }: Curve): number {
  if (!slopes) return Number.POSITIVE_INFINITY;
  return Math.max(2 / band.lowHz, largest(frequenciesHz.subarray(1).map((hz, row) => 0.5 / (hz - frequenciesHz[row]))));
}

export function describeSlopes({ belowDbPerDecade, aboveDbPerDecade }: Slopes, range: string): string {
  return `Its magnitude is continued at ${Math.round(belowDbPerDecade)} dB a decade below ${range} and ${Math.round(aboveDbPerDecade)} above.`;
}

/** What is left of `band` within each limit. */
export function narrowBand(band: Band, limits: readonly { name: string; band: Partial<Band> }[]): Band {
  return limits.reduce((soFar, { name, band: { lowHz = 0, highHz = Number.POSITIVE_INFINITY } }) => {
    const narrowed = { lowHz: Math.max(soFar.lowHz, lowHz), highHz: Math.min(soFar.highHz, highHz) };
    if (narrowed.lowHz < narrowed.highHz) return narrowed;
    throw new InputError(`${name} leaves nothing of ${formatBand(soFar)}; check its frequencies and their unit.`);
  }, band);
}

/** Below this bin a spectrum is too coarse to interpolate. */
export const LOWEST_BIN = 4;
const MOST_BINS = 2 ** 16;

/** The bins of a grid that lie in a band. */
export function binsIn({ lowHz, highHz }: Band, stepHz: number): { firstBin: number; count: number } {
  const firstBin = Math.max(LOWEST_BIN, Math.ceil(lowHz / stepHz - 1e-6));
  return { firstBin, count: Math.max(0, Math.floor(highHz / stepHz + 1e-6) - firstBin + 1) };
}

/** H₀ over `band`, at a round step that resolves the table's rows, the band's low edge and any delay. */
export function viewOf({ curve, magnitudeDb, phaseDeg }: Reference, { lowHz, highHz }: Band): ReferenceView {
  const widthHz = highHz - lowHz;
  const delayS = Math.abs(phaseDeg(highHz) - phaseDeg(lowHz)) / 360 / widthHz;
  const rows = curve?.table.frequenciesHz.length ?? 0;
  const finestHz = Math.min(lowHz / 16, widthHz / Math.min(4096, Math.max(512, 2 * rows)), 1 / (16 * delayS));
  const wantedHz = Math.max(finestHz, (2.5 * highHz) / MOST_BINS);
  const decade = 10 ** Math.floor(Math.log10(wantedHz));
  const stepHz = decade * ([5, 2].find((round) => round * decade <= wantedHz) ?? 1);
  const { firstBin, count } = binsIn({ lowHz, highHz }, stepHz);
  const transfer: TransferFunction = {
    band: { lowHz: Math.max(lowHz, LOWEST_BIN * stepHz), highHz },
    stepHz,
    firstBin,
    magnitudesDb: tabulate(count, (i) => magnitudeDb((firstBin + i) * stepHz)),
    phasesDeg: tabulate(count, (i) => phaseDeg((firstBin + i) * stepHz)),
    intervalS: 1 / (stepHz * nextPowerOfTwo(8 * (firstBin + count))),
  };
  if (!curve) return { transfer };
  return {
    table: curve.table,
    residualsDb: curve.residualsDb,
    transfer,
    ...(curve.slopes && { slopes: curve.slopes }),
  };
}
