// What every command has in common: help with an example, --json, and where its words go.
import { Command } from "commander";

export interface CommonOptions {
  json?: boolean;
}

export function defineCommand(name: string, description: string, ...examples: string[]): Command {
  return new Command(name)
    .description(description)
    .option("--json", "print one JSON value on standard output")
    .addHelpText("after", `\nExample:\n${examples.map((example) => `  pulsecal ${example}`).join("\n")}`);
}

/** The command's result, on standard output. Progress and warnings go to standard error. */
export function printResult(options: CommonOptions, json: unknown, lines: readonly string[]): void {
  console.log(options.json ? JSON.stringify(json) : lines.join("\n"));
}

export function printWarnings(warnings: readonly string[]): void {
  for (const warning of warnings) console.error(`warning: ${warning}`);
}

/** Things assumed on the user's behalf. */
export function printNotes(notes: readonly string[]): void {
  for (const note of notes) console.error(`note: ${note}`);
}

/** Rows of cells as lines, with the columns lined up. */
export function columns(rows: readonly (readonly string[])[], indent = "  "): string[] {
  const width = (column: number): number =>
    Math.max(...rows.map((row) => (column < row.length - 1 ? row[column].length : 0)));
  return rows.map((row) => (indent + row.map((cell, column) => cell.padEnd(width(column))).join("  ")).trimEnd());
}
