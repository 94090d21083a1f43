// What the user can say about a file that does not say it itself. Plain data, so that it can be stored.

export const DECIMAL_MARKS = ["point", "comma"] as const;
export const TIME_UNITS = ["s", "ms", "us", "ns", "ps"] as const;
export const VOLTAGE_UNITS = ["kV", "V", "mV", "uV"] as const;
export const FREQUENCY_UNITS = ["Hz", "kHz", "MHz", "GHz"] as const;
export const TABLE_UNITS = ["dB", "linear", "dBi"] as const;

export interface TextOptions {
  decimal?: (typeof DECIMAL_MARKS)[number];
  /** The name of a workbook's sheet, or its position from 1. */
  sheet?: string;
}

export interface CaptureOptions extends TextOptions {
  /** A name such as "CH2", or the number or letter in it. */
  channel?: string;
  sampleRateHz?: number;
  timeUnit?: (typeof TIME_UNITS)[number];
  voltageUnit?: (typeof VOLTAGE_UNITS)[number];
}

export interface TableOptions extends TextOptions {
  /** A heading or part of one, or the column's position from 1. */
  column?: string;
  frequencyUnit?: (typeof FREQUENCY_UNITS)[number];
  tableUnit?: (typeof TABLE_UNITS)[number];
}
