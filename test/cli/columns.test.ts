import { expect, test } from "vitest";
import { columns } from "../../src/cli/shared/command.js";

test("a table too wide for the terminal wraps its widest column, and keeps its figures in line", () => {
  const rows = [
    ["Source", "u (dB)"],
    ["Processing: extrapolation for the phase", "0.052"],
  ];
  expect(columns(rows, 36)).toEqual([
    "  Source                      u (dB)",
    "  Processing: extrapolation   0.052",
    "    for the phase",
  ]);
  expect(columns(rows, 80)).toHaveLength(2);
});
