// The little that must be known about each maker's text export, beyond what its headings say.
import { parseQuantity } from "../../core/quantity.js";
import type { Grid } from "./grid.js";

export interface ScopeSettings {
  format: string;
  intervalS?: number;
  /** The time of the sample with index 0. */
  startS?: number;
  /** In one segment. */
  points?: number;
  segments?: number;
  /** For each channel in turn, or one for all. */
  verticalUnits: string[];
  horizontalUnit?: string;
  /** The names of the channels, where the settings give them. */
  sources: string[];
  segmentsSideBySide: boolean;
  envelope: boolean;
}

function quantity(text: string | undefined, unit: string): number | undefined {
  if (text === undefined) return undefined;
  try {
    // Siglent writes "Analog:1400" and "CH1:1.0E-09".
    return parseQuantity(
      text
        .replace(/^\w+:/, "")
        .replace(",", ".")
        .replace(/ .*:.*/, ""),
      unit,
      "",
    );
  } catch {
    return undefined;
  }
}

function formatOf({ header, headings, settings }: Grid): string {
  if (/^\W*lecroy/i.test(header[0] ?? "")) return "lecroy-text";
  if (/^x-axis/i.test(headings[0] ?? "") || settings.has("xinc")) return "keysight-csv";
  if (/^X\b.*\((Sequence|Second)\)/.test(headings[0] ?? "") || headings.some((name) => /^CH\dV$/.test(name)))
    return "rigol-csv";
  if (/^Source \(Second\)/.test(headings[0] ?? "")) return "siglent-csv";
  if (settings.has("sampleinterval") && settings.has("recordlength")) return "tek-csv";
  return "text";
}

export function scopeSettingsOf(grid: Grid): ScopeSettings {
  const cells = (...names: string[]): string[] => names.map((name) => grid.settings.get(name)).find(Boolean) ?? [];
  const number = (unit: string, ...names: string[]): number | undefined => {
    // The unit can have a cell of its own.
    const [value, next = ""] = cells(...names);
    return (unit && next.endsWith(unit) ? quantity(value + next, unit) : undefined) ?? quantity(value, unit);
  };
  // Rigol puts its settings under headings of their own, to the right of the channels.
  const beside = (name: RegExp): number | undefined =>
    quantity(grid.headings.map((heading) => name.exec(heading)?.[1]).find(Boolean), "s");
  const rateHz = number("S/s", "samplerate", "samplingrate", "sampleratehz");
  const intervalS =
    beside(/^(?:Increment|tInc ?=) ?(\S+)$/i) ??
    number("s", "sampleinterval", "samplinginterval", "xinc", "xincrement", "dt") ??
    (rateHz && 1 / rateHz);
  const triggerIndex = number("", "zeroindex", "triggerpoint");
  const format = formatOf(grid);
  return {
    format,
    intervalS: intervalS && intervalS > 0 ? intervalS : undefined,
    startS:
      beside(/^(?:Start|t0 ?=) ?(\S+)$/i) ??
      number("s", "xorg", "xorigin", "t0") ??
      (intervalS && triggerIndex && -triggerIndex * intervalS),
    points: quantity(cells("segments")[2], "") ?? number("", "recordlength", "points"),
    segments: number("", "segments", "fastframecount", "fastframe", "fastframes"),
    verticalUnits: cells("verticalunits", "verticalunit", "yunits", "yunit")
      .flatMap((cell) => cell.split(/\s*CH\d+:\s*/i))
      .filter((cell) => cell && !/unit/i.test(cell)),
    horizontalUnit: cells("horizontalunits", "xunits")[0],
    // Infiniium names its channels in a first line without a key.
    sources: format === "text" ? [] : cells(grid.settings.has("xinc") ? "" : "source").filter(Boolean),
    segmentsSideBySide: grid.settings.has("timesinceseg1"),
    envelope: /^env/i.test(cells("pointformat", "ptfmt")[0] ?? ""),
  };
}
