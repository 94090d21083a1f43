// Columns of text as a capture: which is the time, which are channels, and in what units.
import { InputError } from "../../core/errors.js";
import { formatQuantity } from "../../core/quantity.js";
import { NO_SAMPLE } from "../binary/bytes.js";
import { type Capture, type Channel, type Remarks, refuseUnlessTime, splitEvenly } from "../capture.js";
import type { CaptureOptions } from "../options.js";
import { type Column, type Grid, isIndex, nameOf, settleUnit } from "./grid.js";
import { unitInProse } from "./headings.js";
import { type ScopeSettings, scopeSettingsOf } from "./scope-settings.js";
import { roleOf } from "./table-columns.js";
import { fitTimeAxis } from "./time-axis.js";
import { parseMarkedUnit, parseUnit, scaled, type Unit } from "./units.js";

const TIME_NAME = /^(?:t|x|x-axis)$|\b(?:time|zeit|temps|tiempo|tempo|tijd)\b|时间|時間|время/i;
const INDEX_NAME = /^(?:|#|n|i|x|no\.?|nr\.?|index|idx|row|points?|samples?(?: (?:no\.?|number|index))?)$|sequence/i;

/** A step this long in a column without a unit is more likely in ns or µs than in seconds. */
const LONGEST_UNSTATED_INTERVAL_S = 0.005;

interface Context {
  grid: Grid;
  scope: ScopeSettings;
  options: CaptureOptions;
  remarks: Remarks;
}

interface Timing {
  startS: number;
  intervalS: number;
}

export const isHeadedAsTime = ({ name, unit }: Column): boolean => (unit ? unit.base === "s" : TIME_NAME.test(name));

/** Rises nearly throughout, as an axis does even with a fault in it and a signal does not. */
function rises({ values }: Column): boolean {
  const count = Math.min(values.length, 2000);
  let [up, down] = [0, 0];
  for (let row = 1; row < count; row++) {
    if (values[row] > values[row - 1]) up++;
    else if (values[row] < values[row - 1]) down++;
  }
  return up >= 0.02 * count && down <= 0.2 * up;
}

function sortColumns({ grid, options }: Context): { time?: Column; index?: Column; traces: Column[] } {
  const [first, second] = grid.columns;
  if (!second) {
    if (isHeadedAsTime(first)) throw new InputError("it holds times and no voltages; save it again with a channel.");
    return { traces: [first] };
  }
  const counts =
    !first.unit && INDEX_NAME.test(first.name) && isIndex(first) && !(options.timeUnit && !grid.columns[2]);
  const index = counts ? first : undefined;
  const rest = grid.columns.filter((column) => column !== index);
  const unheaded = rest.length > 1 && rest[0].unit?.base !== "V" && rises(rest[0]) ? rest[0] : undefined;
  const time = rest.find((column) => column.unit?.base === "s") ?? rest.find(isHeadedAsTime) ?? unheaded;
  if (roleOf(rest[0]) === "frequency") {
    throw new InputError(`${nameOf(rest[0])} holds frequencies, so this is a table or spectrum; give a capture.`);
  }
  // Exports of several channels can repeat the time, and the settings, beside each.
  const isTrace = (column: Column): boolean => {
    const repeatsTime = time && column.values.every((value, row) => value === time.values[row]);
    const isSetting = first.position > 0 && column.values.length > 64 && column.values.subarray(32).every(Number.isNaN);
    return !repeatsTime && !isSetting && column !== time && !/peak detect/i.test(column.heading);
  };
  const traces = rest.filter(isTrace);
  const otherTime = traces.find((column) => column.unit?.base === "s");
  if (otherTime) throw new InputError(`${nameOf(otherTime)} is a second time axis; save each channel in its own file.`);
  if (traces.length === 0) throw new InputError("it holds times and no voltages; save it again with a channel.");
  return { time, index, traces };
}

/** The rows from the first value to the last. Keysight writes times without values at the ends. */
function filledRows(column: Column, { grid, remarks }: Context): [from: number, to: number] {
  if (column.fault) throw column.fault;
  const { values } = column;
  const from = values.findIndex((value) => !Number.isNaN(value));
  const to = values.findLastIndex((value) => !Number.isNaN(value)) + 1;
  for (let row = from; row < to; row++) {
    if (Math.abs(values[row]) < NO_SAMPLE) continue;
    const fault = Number.isNaN(values[row]) ? "is empty" : `holds ${values[row]}, a scope's mark for a missing sample`;
    throw new InputError(`line ${grid.lineOf(row)}: ${nameOf(column)} ${fault}; save or capture the record again.`);
  }
  const empty = values.length - (to - from);
  if (empty > 0)
    remarks.notes.push(`${nameOf(column)} is empty in ${empty} of its first or last rows, which were left out.`);
  return [from, to];
}

/** As the settings say, or else as often as the time starts again at equal distances. */
function countSegments(rows: number, time: Column | undefined, { scope, remarks }: Context): number {
  const { points, segments = 1 } = scope;
  if (Number.isInteger(segments) && segments > 1) {
    if (!points || rows === points * segments || (rows === points && !time)) return segments;
    if (rows !== points) {
      throw new InputError(
        `it announces ${segments} segments of ${points} points but has ${rows} rows; save it again.`,
      );
    }
  }
  const times = time?.values ?? new Float64Array(0);
  const period = times.findIndex((value, row) => row >= 8 && value < (times[0] + times[row - 1]) / 2);
  if (period > 0 && rows % period === 0) {
    remarks.notes.push(`the time starts again every ${period} rows, so it was read as ${rows / period} segments.`);
    return rows / period;
  }
  if (points && Math.abs(points - rows) > 2) {
    remarks.warnings.push(`its header announces ${points} points but it has ${rows} rows; check that it is whole.`);
  }
  return 1;
}

/** The power of ten that turns the time column into seconds. */
function timePower(time: Column, interval: number, { grid, scope, options, remarks }: Context): number {
  const fromScope = scope.format === "text" ? unitInProse(grid.header, "s") : { base: "s", power: 0 };
  const unit = settleUnit(time.unit ?? fromScope, options.timeUnit, "--time-unit", time, remarks);
  if (unit && unit.base !== "s")
    throw new InputError(`${nameOf(time)} is in ${unit.base}, which is not a unit of time.`);
  if (unit) return unit.power;
  const knownS = options.sampleRateHz ? 1 / options.sampleRateHz : scope.intervalS;
  const implied = knownS && [0, -3, -6, -9, -12].find((power) => Math.abs(scaled(interval, power) / knownS - 1) < 0.01);
  if (implied !== undefined) return implied;
  if (interval > LONGEST_UNSTATED_INTERVAL_S) {
    throw new InputError(
      `${nameOf(time)} has no unit and rises by ${Number(interval.toPrecision(4))} a row, which is long for seconds; ` +
        "name the unit with --time-unit.",
    );
  }
  remarks.notes.push("the time has no unit and was read as seconds (--time-unit says otherwise).");
  return 0;
}

function timingsFromColumn(time: Column, [from, to]: number[], segments: number, context: Context): Timing[] {
  const { grid, remarks } = context;
  if (time.fault) throw time.fault;
  const blank = time.values.findIndex(Number.isNaN);
  if (blank >= 0) throw new InputError(`line ${grid.lineOf(blank)}: the time is missing; mend or remove the line.`);
  const axes = splitEvenly(time.values.subarray(from, to), segments).map((times, segment) =>
    fitTimeAxis(times, (row) => grid.lineOf(from + segment * times.length + row)),
  );
  const [{ interval, coarse }] = axes;
  const other = axes.findIndex((axis) => Math.abs(axis.interval / interval - 1) > 1e-3);
  if (other >= 0) {
    const line = grid.lineOf(from + (other * (to - from)) / segments);
    throw new InputError(`line ${line}: the sample interval changes; save each record in its own file.`);
  }
  if (coarse)
    remarks.notes.push("the times have too few digits to show a missing row; the interval was fitted to them all.");
  const power = timePower(time, interval, context);
  return axes.map(({ start }) => ({ startS: scaled(start, power), intervalS: scaled(interval, power) }));
}

function timingFromSettings(index: Column | undefined, { scope, options }: Context): Timing {
  const intervalS = scope.intervalS ?? (options.sampleRateHz && 1 / options.sampleRateHz);
  if (!intervalS) {
    const other = index ? ", or --time-unit if the first column is a time" : "";
    throw new InputError(`it has no column of times; give the rate with --sample-rate, such as 5GS/s${other}.`);
  }
  return { startS: scope.startS === undefined ? 0 : scope.startS + (index?.values[0] ?? 0) * intervalS, intervalS };
}

function checkInterval(intervalS: number, { scope, options, remarks }: Context): void {
  const found = `its samples are ${formatQuantity(intervalS, "s")} apart`;
  if (options.sampleRateHz && Math.abs(intervalS * options.sampleRateHz - 1) > 0.01) {
    throw new InputError(
      `${found}, which is not ${formatQuantity(options.sampleRateHz, "S/s")}; leave out --sample-rate.`,
    );
  }
  if (scope.intervalS && Math.abs(intervalS / scope.intervalS - 1) > 0.01) {
    remarks.warnings.push(`${found}, but its header says ${formatQuantity(scope.intervalS, "s")}; it may be thinned.`);
  }
}

function verticalUnitOf(column: Column, order: number, { grid, scope, options, remarks }: Context): Unit {
  const setting = scope.verticalUnits[order] ?? scope.verticalUnits[0];
  const fromSettings = setting ? (parseMarkedUnit(setting) ?? { base: setting, power: 0 }) : undefined;
  const fromScope = scope.format === "text" ? unitInProse(grid.header, "V") : { base: "V", power: 0 };
  const byName = /^(?:e-?field|field)\b/i.test(column.name) ? { base: "V/m", power: 0 } : undefined;
  const unit = settleUnit(
    column.unit ?? fromSettings ?? byName ?? fromScope,
    options.voltageUnit,
    "--voltage-unit",
    column,
    remarks,
  );
  if (!unit && order === 0)
    remarks.notes.push("the samples have no unit and were read as volts (--voltage-unit says otherwise).");
  return unit ?? { base: "V", power: 0 };
}

export function captureFromGrid(grid: Grid, options: CaptureOptions, remarks: Remarks): Capture {
  const scope = scopeSettingsOf(grid);
  const context = { grid, scope, options, remarks };
  // Siglent names the unit of its timebase knob here, while its times are in seconds.
  if (parseUnit(scope.horizontalUnit ?? "s")?.base !== "s") refuseUnlessTime(scope.horizontalUnit ?? "");
  const { time, index, traces } = sortColumns(context);
  const rows = traces[0].values.length;
  const segments = countSegments(rows, time, context);
  const timingsByRows = new Map<string, Timing[]>();

  const channels = traces.map((column, order): Channel => {
    const [from, to] = filledRows(column, context);
    if (to - from < 2 * segments) throw new InputError(`${nameOf(column)} has too few samples to be a capture.`);
    if (segments > 1 && to - from < rows) throw new InputError(`${nameOf(column)} has empty cells; save it again.`);
    let timings = timingsByRows.get(`${from} ${to}`);
    if (!timings) {
      const even = time ? undefined : timingFromSettings(index, context);
      timings = time
        ? timingsFromColumn(time, [from, to], segments, context)
        : Array(segments).fill(even && { ...even, startS: even.startS + from * even.intervalS });
      checkInterval(timings[0].intervalS, context);
      timingsByRows.set(`${from} ${to}`, timings);
    }
    const { base, power } = verticalUnitOf(column, order, context);
    const values = column.values.subarray(from, to);
    if (power !== 0) for (let row = 0; row < values.length; row++) values[row] = scaled(values[row], power);
    return {
      name: column.name || (traces.length === 1 && scope.source) || null,
      unit: base,
      segments: splitEvenly(values, segments).map((volts, segment) => ({ ...timings[segment], volts })),
      envelope: scope.envelope,
      clipped: false,
    };
  });
  return { format: scope.format, channels };
}
