import { expect, test } from "vitest";
import { formatQuantity, parseCount, parseQuantity } from "../../src/core/quantity.js";

test.each([
  ["20MHz", "Hz", 20e6],
  ["20 mhz", "Hz", 20e6],
  ["2.5 GS/s", "S/s", 2.5e9],
  ["1GSa/s", "S/s", 1e9],
  ["5ns", "s", 5e-9],
  ["−3 us", "s", -3e-6],
  ["2ms", "s", 2e-3],
  ["1e-9", "s", 1e-9],
  ["51.41 /m", "/m", 51.41],
  [16384, "", 16384],
])("%s is read", (text, unit, value) => {
  expect(parseQuantity(text, unit, "x")).toBe(value);
});

test.each(["", "fast", "5 MHz", "1,5ns", "1e999", "5 constructor"])("%j is refused as a time, by name", (text) => {
  expect(() => parseQuantity(text, "s", "--gate")).toThrow(/--gate: .* like 5ns/);
});

test("a count is whole", () => {
  expect(parseCount("100k", "draws")).toBe(100_000);
  expect(() => parseCount("1.5", "draws")).toThrow(/whole number/);
});

test("quantities print with a prefix", () => {
  expect([20e6, 999.99e3, 0, -1.5e-9].map((value) => formatQuantity(value, "Hz"))).toEqual([
    "20 MHz",
    "1 MHz",
    "0 Hz",
    "-1.5 nHz",
  ]);
});
