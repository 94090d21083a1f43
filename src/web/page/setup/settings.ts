// Every setting that the page offers, and the way between what is typed and a bench file's sections.
import { REFERENCE_TYPES } from "../../../core/calibration.js";
import { DECIMAL_MARKS, FREQUENCY_UNITS, TABLE_UNITS, TIME_UNITS, VOLTAGE_UNITS } from "../../../formats/options.js";
import type { Sections } from "../../protocol.js";

export interface Setting {
  /** A section of the bench file, a dot, and a key. */
  key: string;
  label: string;
  /** What holds when it is left empty, or an example. */
  hint?: string;
  options?: Record<string, string>;
  /** Text if left out. */
  kind?: "number" | "flag" | "path";
  /** The value that means the same as leaving it empty. */
  usual?: string;
  isWide?: boolean;
}

export type Values = Record<string, string | string[] | undefined>;

export const optionsOf = (names: readonly string[]): Record<string, string> =>
  Object.fromEntries(names.map((name) => [name, name]));

const text = (key: string, label: string, hint?: string): Setting => ({ key, label, hint });
const preset = (key: string, label: string, usual: string): Setting => ({ key, label, hint: usual, usual });
const count = (key: string, label: string, hint: string): Setting => ({ ...preset(key, label, hint), kind: "number" });
const wide = (setting: Setting): Setting => ({ ...setting, isWide: true });
const unit = (key: string, label: string, names: readonly string[]): Setting => ({
  key,
  label,
  hint: "As the file says",
  options: optionsOf(names),
});

/** The first choice is the usual one. */
function choice(key: string, label: string, choices: Record<string, string>): Setting {
  const [[usual, hint], ...others] = Object.entries(choices);
  return { key, label, usual, hint, options: Object.fromEntries(others) };
}

export const ADDRESS = wide(text("scope.resource", "Scope address", "such as TCPIP::192.168.1.20::INSTR"));
export const DIALECT = text("scope.dialect", "Kind of scope", "As it identifies itself");
export const SCOPE = [
  count("scope.channel", "Channel", "1"),
  count("scope.monitor_channel", "Monitor channel", "none"),
  choice("pulser.mode", "Pulser", {
    "free-running": "Runs freely",
    manual: "Fired by hand",
    command: "Fired by command",
  }),
];
export const MORE_SCOPE = [
  choice("scope.settings", "Range and trigger", { auto: "Found for each leg", keep: "As set on the panel" }),
  preset("scope.sample_rate", "Sample rate", "5GS/s"),
  count("scope.points", "Points", "16384"),
  count("scope.pre_trigger_percent", "Before the trigger, %", "20"),
  preset("scope.timeout", "Wait for a reply", "10s"),
  preset("scope.reconnect_for", "Reconnect for", "300s"),
  count("scope.baud_rate", "Baud rate", "115200"),
  DIALECT,
];
export const PULSER = [
  wide(text("pulser.resource", "Pulser address", "none")),
  text("pulser.safe", "Safe command"),
  text("pulser.safe_query", "Safe query"),
  text("pulser.safe_reply", "Its reply when safe"),
  text("pulser.enable", "Enable command"),
  text("pulser.fire", "Fire command"),
  count("pulser.baud_rate", "Pulser's baud rate", "115200"),
  preset("pulser.timeout", "Wait for a pulse", "10s"),
  preset("pulser.recharge", "Time to recharge", "0s"),
  wide(text("simulator.control", "Control address of a standing simulator", "none")),
];
export const SHOTS = [
  count("shots.repeats", "Shots for each leg", "16"),
  count("shots.target_repeatability_db", "Or stop at ± dB", "no target"),
  count("shots.closing_repeats", "Closing shots, for drift", "0"),
];
export const MORE_SHOTS = [
  count("shots.max_retakes", "Retakes in a row", "5"),
  count("shots.tolerance_percent", "Shots may differ by, %", "30"),
];
export const TABLE = text("reference.antenna_factor", "Antenna-factor table");
export const REFERENCE = [
  { ...text("reference.type", "Kind of antenna", "Not stated"), options: optionsOf(REFERENCE_TYPES) },
  choice("reference.fit", "Fit", { interpolate: "Through every row", smooth: "Smoothed" }),
  text("reference.transfer_factor", "Or a flat factor, /m", "none"),
];
export const MORE_REFERENCE = [
  text("reference.column", "Column"),
  unit("reference.frequency_unit", "Frequency unit", FREQUENCY_UNITS),
  unit("reference.table_unit", "Table unit", TABLE_UNITS),
  unit("reference.decimal", "Decimal mark", DECIMAL_MARKS),
  text("reference.sheet", "Sheet"),
  text("reference.slope_below", "Slope below, dB/decade", "from the table"),
  text("reference.slope_above", "Slope above, dB/decade", "from the table"),
];
export const UNCERTAINTY = [
  text("uncertainty.antenna_factor", "Antenna factor, k = 2", "the table's, if any"),
  text("uncertainty.field", "Field inhomogeneity", "not stated"),
  text("uncertainty.oscilloscope", "Oscilloscope", "not stated"),
  text("uncertainty.cables", "Adapters and cables", "not stated"),
  text("uncertainty.voltage", "Or voltage, each leg", "not stated"),
];
export const MORE_UNCERTAINTY = [
  preset("uncertainty.antenna_factor_correlation", "Correlation of the rows", "common"),
  choice("uncertainty.combine", "Combine", { decibel: "In decibels", relative: "As ratios" }),
];
export const GATE_AND_BAND = [
  text("processing.gate_before", "Gate before", "from the data"),
  text("processing.gate_after", "Gate after", "from the data"),
  text("processing.band_low", "Band from", "from the data"),
  text("processing.band_high", "Band to", "from the data"),
];
export const PROCESSING: Setting[] = [
  choice("processing.phase", "Phase", { measured: "As measured", minimum: "Minimum phase" }),
  { ...choice("processing.invert", "Polarity", { false: "As mounted", true: "Reversed" }), kind: "flag" },
  ...GATE_AND_BAND,
];
export const SENSOR_PATH: Setting = { key: "path.sensor", label: "Sensor's signal path", kind: "path" };
export const PATHS: Setting[] = [
  { key: "path.reference", label: "Reference's signal path", kind: "path" },
  SENSOR_PATH,
];
export const ITEM = [
  text("certificate.item", "Sensor under test"),
  text("certificate.item_serial", "Serial number"),
  text("certificate.customer", "Customer"),
  text("certificate.number", "Certificate number"),
  text("certificate.laboratory", "Laboratory"),
  text("certificate.operator", "Operator"),
];
export const MORE_ITEM = [
  wide(text("certificate.laboratory_address", "Laboratory's address")),
  text("certificate.location", "Place of calibration"),
  text("certificate.item_condition", "Condition of the item"),
  text("certificate.received", "Date received"),
  text("certificate.reference", "Reference's make and serial"),
  text("certificate.traceability", "Traceability"),
  text("certificate.authorised_by", "Authorised by"),
  wide(text("certificate.conditions", "Conditions")),
  wide(text("certificate.remarks", "Remarks")),
];
/** These are no part of a bench file. */
export const READING = [
  text("reading.channel", "Channel", "the only one"),
  text("reading.sample_rate", "Sample rate", "as the file says"),
  unit("reading.time_unit", "Time unit", TIME_UNITS),
  unit("reading.voltage_unit", "Voltage unit", VOLTAGE_UNITS),
  unit("reading.decimal", "Decimal mark", DECIMAL_MARKS),
  text("reading.sheet", "Sheet"),
];
export const MONITOR = text("reading.monitor_channel", "Monitor channel", "none");
export const EXTEND = wide(
  choice("field.extend", "Outside the band", {
    "": "Give the field within the band",
    flat: "Take the sensor to be flat",
    derivative: "Take it to be a D-dot or B-dot",
  }),
);
export const VOLTAGE = wide(text("field.voltage", "Uncertainty of this capture's voltage", "not stated"));
export const SEGMENT = text("field.segment", "Segment", "the only one");

export const OF_SCOPE = [ADDRESS, ...SCOPE, ...MORE_SCOPE, ...PULSER];
export const OF_SHOTS = [...SHOTS, ...MORE_SHOTS];
export const OF_TABLE = [TABLE, ...REFERENCE, ...MORE_REFERENCE];
export const OF_ANY_SOURCE = [...UNCERTAINTY, ...MORE_UNCERTAINTY, ...PROCESSING, ...ITEM, ...MORE_ITEM];
export const OF_BENCH = [...OF_SCOPE, ...OF_SHOTS, ...OF_TABLE, ...PATHS, ...OF_ANY_SOURCE];

/** What is typed wrongly is passed on as text, for the server to explain. */
export function sectionsOf(values: Values, settings: readonly Setting[]): Sections {
  const sections: Sections = {};
  for (const { key, kind } of settings) {
    const [section, name] = key.split(".");
    const value = values[key] ?? "";
    const typed = typeof value === "string" ? value.trim() : value;
    if (typed.length === 0) continue;
    const isNumber = kind === "number" && Number.isFinite(Number(typed));
    sections[section] = {
      ...sections[section],
      [name]: isNumber ? Number(typed) : kind === "flag" && typed === "true" ? true : typed,
    };
  }
  return sections;
}

/** `leftOut` names what the page has no field for. */
export function valuesOf(sections: Sections): { values: Values; leftOut: string[] } {
  const values: Values = {};
  const leftOut: string[] = [];
  for (const [section, entries] of Object.entries(sections)) {
    for (const [name, value] of Object.entries(entries)) {
      const setting = OF_BENCH.find(({ key }) => key === `${section}.${name}`);
      if (!setting) leftOut.push(`[${section}] ${name}`);
      else if (Array.isArray(value)) values[setting.key] = value.map(String);
      else if (String(value) !== setting.usual) values[setting.key] = String(value);
    }
  }
  return { values, leftOut };
}

const ALL = [...OF_BENCH, ...READING, MONITOR, EXTEND, SEGMENT];
const KEY = /\[(\w+)\] (\w+)/g;
const FLAGS: Record<string, Setting | undefined> = { "sensor-path": SENSOR_PATH, scope: DIALECT };

/** The first setting that a message names. */
export function settingIn(message: string): string | undefined {
  return Array.from(message.matchAll(KEY), ([, section, name]) => `${section}.${name}`)[0];
}

/** Messages name the keys of bench.toml and the flags of the command line. Here the user sees labels. */
export function inPageWords(message: string): string {
  const quoted = (setting: Setting | undefined, otherwise: string): string =>
    setting ? `“${setting.label}”` : otherwise;
  return message
    .replace(/^Set-up: /, "")
    .replace(KEY, (whole, section, name) =>
      quoted(
        ALL.find(({ key }) => key === `${section}.${name}`),
        whole,
      ),
    )
    .replace(/(?<![\w-])--([a-z-]+)/g, (whole, flag: string) =>
      quoted(FLAGS[flag] ?? ALL.find(({ key }) => key.endsWith(`.${flag.replaceAll("-", "_")}`)), whole),
    );
}
