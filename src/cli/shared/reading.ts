// The flags that settle what a capture or table leaves open.
import { type Command, InvalidArgumentError, Option } from "commander";
import { parsePositive } from "../../core/quantity.js";
import {
  type CaptureOptions,
  DECIMAL_MARKS,
  FREQUENCY_UNITS,
  TABLE_UNITS,
  type TableOptions,
  TIME_UNITS,
  VOLTAGE_UNITS,
} from "../../formats/options.js";

export interface CaptureFlags extends Omit<CaptureOptions, "sampleRateHz"> {
  sampleRate?: string;
}

export type TableFlags = TableOptions;

/** Takes a choice in any case, and µ for u. */
function choice(flags: string, description: string, choices: readonly string[]): Option {
  return new Option(flags, `${description}: ${choices.join(", ")}`).argParser((typed) => {
    const found = choices.find((name) => name.toLowerCase() === typed.replace(/[µμ]/, "u").toLowerCase());
    if (!found || typed === "MV") throw new InvalidArgumentError(`Choose from ${choices.join(", ")}.`);
    return found;
  });
}

function add(command: Command, options: Option[]): Command {
  const shared = [
    choice("--decimal <mark>", "the decimal mark of a text file", DECIMAL_MARKS),
    new Option("--sheet <name>", "the sheet of a workbook, by name or position"),
  ];
  for (const option of [...options, ...shared]) {
    if (command.options.some(({ long }) => long === option.long)) continue;
    command.addOption(option.helpGroup("Where a file leaves it open:"));
  }
  return command;
}

export function addCaptureFlags(command: Command): Command {
  return add(command, [
    new Option("--channel <name>", "the channel of a capture that has several, such as 2 or CH2"),
    new Option("--sample-rate <rate>", "the rate of a capture without times, such as 5GS/s"),
    choice("--time-unit <unit>", "the unit of a capture's times", TIME_UNITS),
    choice("--voltage-unit <unit>", "the unit of a capture's samples", VOLTAGE_UNITS),
  ]);
}

export function addTableFlags(command: Command): Command {
  return add(command, [
    new Option("--column <heading>", "a table's column of values, by heading or position"),
    choice("--frequency-unit <unit>", "the unit of a table's frequencies", FREQUENCY_UNITS),
    choice("--table-unit <unit>", "the unit of a table's values", TABLE_UNITS),
  ]);
}

/** Without the keys that are undefined, which TOML cannot store. */
function stated<Options extends object>(options: Options): Options {
  return Object.fromEntries(Object.entries(options).filter(([, value]) => value !== undefined)) as Options;
}

export function captureOptionsFrom(flags: CaptureFlags): CaptureOptions {
  const { channel, sampleRate, timeUnit, voltageUnit, decimal, sheet } = flags;
  const sampleRateHz = sampleRate === undefined ? undefined : parsePositive(sampleRate, "S/s", "--sample-rate");
  return stated({ channel, sampleRateHz, timeUnit, voltageUnit, decimal, sheet });
}

export function tableOptionsFrom({ column, frequencyUnit, tableUnit, decimal, sheet }: TableFlags): TableOptions {
  return stated({ column, frequencyUnit, tableUnit, decimal, sheet });
}
