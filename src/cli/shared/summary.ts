// A calibration and a verification, for the terminal and for --json.
import type { Calibration } from "../../core/calibration.js";
import { LEAST_FIDELITY, type Verification } from "../../core/field/verify.js";
import { formatQuantity, twoDigits } from "../../core/quantity.js";
import { type SensorFigures, sensorFigures } from "../../core/sensor-figures.js";
import { largest, median, rms } from "../../core/statistics.js";
import type { BudgetLine, SpectralUncertainty } from "../../core/uncertainty/evaluate.js";
import type { Comparison, MonteCarlo } from "../../core/uncertainty/monte-carlo.js";
import { formatBand } from "../../core/units.js";
import type { CalibrationRecord } from "../../formats/calibration-file.js";
import { columns } from "./command.js";

export interface Summary {
  json: Record<string, unknown>;
  lines: string[];
}

const seconds = (valueS: number): string => formatQuantity(valueS, "s", 3);

/** Warnings are in the JSON, but not in the lines: they belong on standard error. */
export function summariseCalibration(record: CalibrationRecord, uncertainty: SpectralUncertainty): Summary {
  const { calibration, monteCarlo, verification } = record;
  const { transfer, measurement, notStated, reference } = calibration;
  const { combinedStandardUncertaintyDb, u95Db, u95Deg, frequenciesHz, worstIndex } = uncertainty;
  const figures = sensorFigures(calibration);
  const spread = (values: Float64Array, unit: string): string =>
    `${twoDigits(median(values))}${unit} typical, ${twoDigits(largest(values))}${unit} at most`;
  const json = {
    simulated: record.provenance.simulated,
    band: transfer.band,
    combinedStandardUncertaintyDb,
    largestU95Db: largest(u95Db),
    largestU95Deg: largest(u95Deg),
    combine: calibration.combine,
    budget: uncertainty.budget.map(({ byFrequencyDb, ...line }) => ({ ...line, largestDb: largest(byFrequencyDb) })),
    notStated,
    ...(measurement && {
      shots: { reference: measurement.reference.shots, sensor: measurement.sensor.shots },
      phase: measurement.phase,
      gate: measurement.gate,
      delay: measurement.delay,
    }),
    sensor: figures,
    slopes: reference.slopes,
    fitResidualRmsDb: reference.residualsDb && rms(reference.residualsDb),
    monteCarlo,
    verification: verification && summariseVerification(verification).json,
    assumptions: calibration.assumptions,
    warnings: calibration.warnings,
  };
  const lines = [
    ...columns([
      ["Calibrated band", formatBand(transfer.band)],
      ...methodRows(calibration),
      ...figureRows(figures),
      ["Magnitude, 95 %", spread(u95Db, " dB")],
      ["Phase, 95 %", spread(u95Deg, "°")],
      [
        "Combined standard",
        `${combinedStandardUncertaintyDb.toPrecision(3)} dB at its largest, at ${formatQuantity(frequenciesHz[worstIndex], "Hz")}`,
      ],
    ]),
    "",
    ...columns([
      ["Budget, rms over the band", "Distribution", "Divisor", "DoF", "u (dB)", "Share", "u (°)"],
      ...uncertainty.budget.map(budgetRow),
    ]),
    ...(notStated.length > 0 ? [`  Not stated, so not included: ${notStated.join("; ")}.`] : []),
    ...(monteCarlo ? ["", ...monteCarloLines(monteCarlo)] : []),
  ];
  return { json, lines };
}

function methodRows({ measurement, reference: { slopes, residualsDb } }: Calibration): string[][] {
  const rows: string[][] = [];
  if (slopes) {
    rows.push([
      "Table continued at",
      `${Math.round(slopes.belowDbPerDecade)} dB a decade below, ${Math.round(slopes.aboveDbPerDecade)} above`,
    ]);
  }
  if (residualsDb?.some((db) => db !== 0)) rows.push(["Fit's residuals", `${twoDigits(rms(residualsDb))} dB rms`]);
  if (!measurement) return rows;
  const { reference, sensor, gate, delay } = measurement;
  return [
    ["Shots", `${reference.shots} reference, ${sensor.shots} sensor`],
    ["Gate", `${seconds(gate.beforeS)} before the pulse's arrival to ${seconds(gate.afterS)} after`],
    ...rows,
    ["Delay removed", `${seconds(delay.removedS)}, against the ${delay.timeBase}`],
    ...(delay.timeBase === "monitor" ? [["Sensor's delay", `${seconds(delay.sensorS)} after the reference`]] : []),
  ];
}

function figureRows({ flat, derivative, widthS, ringingS, bandWidthS }: SensorFigures): string[][] {
  const quality = ({ u95Db, rmsDb }: { u95Db: number; rmsDb: number }): string =>
    `± ${twoDigits(u95Db)} dB, and within ${rmsDb.toFixed(2)} dB rms of that model`;
  return [
    ...(flat ? [["Transfer factor", `${flat.transferFactorPerM.toPrecision(4)} /m ${quality(flat)}`]] : []),
    ...(derivative
      ? [
          ["Area as a D-dot, 50 Ω", `${derivative.dDotAreaM2.toPrecision(4)} m² ${quality(derivative)}`],
          ["Area as a B-dot", `${derivative.bDotAreaM2.toPrecision(4)} m²`],
        ]
      : []),
    [
      "Impulse response",
      `${seconds(widthS)} wide (the band alone gives ${seconds(bandWidthS)}), rings for ${seconds(ringingS)}`,
    ],
  ];
}

function budgetRow(line: BudgetLine): string[] {
  return [
    line.name,
    line.distribution,
    String(Number(line.divisor.toFixed(2))),
    String(line.degreesOfFreedom ?? "∞"),
    line.magnitudeDb.toFixed(3),
    `${(100 * line.share).toFixed(0)} %`,
    line.phaseDeg.toFixed(2),
  ];
}

function monteCarloLines({ draws, magnitude, phase, impulse }: MonteCarlo): string[] {
  const row = (name: string, { ratio, disagreements }: Comparison, unit: string): string[] => {
    const at = (value: number): string => formatQuantity(value, unit, 3);
    const places = disagreements.map(({ from, to }) => (from === to ? at(from) : `${at(from)} to ${at(to)}`));
    const more = places.length > 3 ? ` and ${places.length - 3} more` : "";
    return [
      name,
      `${ratio.median.toFixed(2)} (${ratio.least.toFixed(2)} to ${ratio.most.toFixed(2)})`,
      places.length === 0 ? "agrees" : `disagrees at ${places.slice(0, 3).join(", ")}${more}`,
    ];
  };
  return columns([
    [`Monte Carlo, ${draws} draws`, "Interval over the linear one", ""],
    row("Magnitude", magnitude, "Hz"),
    row("Phase", phase, "Hz"),
    row("h(t)", impulse, "s"),
  ]);
}

export function summariseVerification(verification: Verification): Summary {
  const { sensor, standard, band, differenceDb, normalisedError, fidelity, agrees } = verification;
  const figures = ({ peakToPeakVPerM, u95Db }: Verification["sensor"]): object => ({ peakToPeakVPerM, u95Db });
  const words = ({ peakToPeakVPerM, u95Db }: Verification["sensor"]): string =>
    `${formatQuantity(peakToPeakVPerM, "V/m")} peak to peak, ± ${twoDigits(u95Db)} dB`;
  return {
    json: { ...verification, sensor: figures(sensor), standard: figures(standard) },
    lines: columns([
      ["Compared", band ? `within ${formatBand(band)}` : "the whole pulse, through a model of the sensor"],
      ["Reconstructed field", words(sensor)],
      ["Standard sensor", words(standard)],
      ["Difference", `${differenceDb.toFixed(2)} dB`],
      ["Normalised error", `${normalisedError.toFixed(2)} (limit 1)`],
      ["Fidelity", `${fidelity.toFixed(4)} (limit ${LEAST_FIDELITY})`],
      ["Verdict", agrees ? "the two agree" : "the two DISAGREE"],
    ]),
  };
}
