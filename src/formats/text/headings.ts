// What the lines above the numbers say: a heading for each column, settings, and units named in prose.
import { BLANK, splitCells } from "./cells.js";
import type { Layout } from "./layout.js";
import { parseMarkedUnit, parseUnit, spaced, type Unit } from "./units.js";

const COMMENT_SIGN = /^\s*(?:[#!%*]+|\/\/)\s*(?![\s,;])/;
/** "Min Bandwidth:,0", "Rate = 5 GS/s" or "Sample Interval,2e-10". */
const SETTING =
  /^[^,;\t]*(?::\s*(?:[,;\t]|$)|[:=]\s*[+-]?\d)|^[^,;\t]+[,;\t]\s*[+-]?\d+(?:\.\d+|\d{2}|(?=e))(?:e[+-]?\d+)?[\s,;]*$/i;
const BRACKETED = /^[([].*[)\]]$/;

function isUnitAlone(cell: string): boolean {
  return BRACKETED.test(cell) || /^(sequence|deg.*|°|rad|1\/m)$/i.test(cell) || parseMarkedUnit(cell) !== undefined;
}

/** "Frequency (MHz) Antenna Factor (dB/m)": with single spaces, a unit is what ends a heading. */
function splitAfterUnits(line: string): string[] {
  return line.trim().split(/(?<=[)\]])\s*(?=[^\s)\]])|(?<=[ /_](?:[kMG]?Hz|[mμunp]?s))\s+/);
}

/** One cell for each position, or undefined if the line is no row of headings. */
function headingCells(line: string, { delimiter, typical, width }: Layout): string[] | undefined {
  const text = line.replace(COMMENT_SIGN, "");
  const last = typical[typical.length - 1];
  if (SETTING.test(text)) return undefined;
  if (delimiter !== " ") {
    const cells = splitCells(text, delimiter);
    if (cells.length > last && typical.slice(-Math.max(1, typical.length - 1)).some((at) => cells[at])) return cells;
  }
  // Columns lined up with spaces, or a heading typed with another separator than the numbers.
  const attempts = [
    ...(/^\s*\[.*\]\s*$/.test(text)
      ? [
          text
            .trim()
            .slice(1, -1)
            .split(/\]\s*\[/),
        ]
      : []),
    text.trim().split(/\s*\t\s*|\s{2,}/),
    ...[";", ","].map((other) => splitCells(text, other)),
    splitCells(text, " "),
    text.trim().split(/\s+(?![\s([])/),
    splitAfterUnits(text),
  ];
  const beginsWell = (cells: string[]): boolean => cells.every(isUnitAlone) || !cells.some((c) => /^\(/.test(c));
  return attempts.find((cells) => cells.length === width && beginsWell(cells));
}

/** The heading at each position, with a second line of units joined to it; empty if the columns have none. */
export function findHeadings(header: readonly string[], layout: Layout): string[] {
  const lines = header.filter((line) => !BLANK.test(line)).reverse();
  const rows = lines.slice(0, 4).map((line) => headingCells(line, layout));
  // A remark can stand between the headings and the numbers.
  const nearest = rows.findIndex((cells) => cells !== undefined);
  const lower = rows[nearest];
  if (!lower || (nearest > 0 && !/[([_]|time|freq/i.test(lines[nearest]))) return [];
  const upper = rows[nearest + 1];
  const key = lower[layout.typical[0]];
  const continues = key === "" ? upper?.[layout.typical[0]] : isUnitAlone(key);
  if (!upper || !continues) return lower;
  return Array.from({ length: Math.max(upper.length, lower.length) }, (_, position) => {
    const cell = lower[position] ?? "";
    return `${upper[position] ?? ""} ${isUnitAlone(cell) && !BRACKETED.test(cell) ? `(${cell})` : cell}`.trim();
  });
}

/** Settings such as "Sample Interval,4e-11" or "FUNIT: MHz", by their names in lower case without spaces or signs. */
export function findSettings(rows: readonly string[][]): Map<string, string[]> {
  const settings = new Map<string, string[]>();
  for (const [first, ...rest] of rows) {
    const [name, ...value] = first.replace(COMMENT_SIGN, "").split(/[:=]/);
    const cells = value.join(":").trim() ? [value.join(":").trim(), ...rest] : rest;
    const key = name.toLowerCase().replace(/[^a-z0-9]/g, "");
    if (!settings.has(key)) settings.set(key, cells);
  }
  return settings;
}

/** The one unit of its kind that prose gives as a unit ("in MHz", "(ns)", "FUNIT: GHz") and not with a number. */
export function unitInProse(header: readonly string[], base: string): Unit | undefined {
  const prose = header.filter((line) => !/^\W*horizontal|scale|\/div/i.test(line)).map(spaced);
  const words = prose.flatMap((line) => [...line.matchAll(/(?:\bin |[([/]|unit\w*\W+)(\p{L}+)(?![\p{L}/])/giu)]);
  const units = words.map(([, word]) => parseUnit(word)).filter((unit) => unit?.base === base);
  if (units.some((unit) => unit?.power !== units[0]?.power)) return { base, power: Number.NaN };
  return units[0];
}
