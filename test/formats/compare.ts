import { expect } from "vitest";
import { InputError } from "../../src/core/errors.js";

export function expectClose(found, expected, tolerance = 1e-9) {
  expect(found).toHaveLength(expected.length);
  const worst = Math.max(0, ...Array.from(found, (value, i) => Math.abs(value - expected[i])));
  expect(worst, `${[...found].slice(0, 6)} against ${[...expected].slice(0, 6)}`).toBeLessThanOrEqual(tolerance);
}

export function expectShot(shot, startS, intervalS, volts) {
  expectClose([shot.startS / intervalS, shot.intervalS / intervalS], [startS / intervalS, 1], 1e-6);
  expectClose(shot.volts, volts);
}

export async function expectRefusal(reading, message) {
  await expect(reading).rejects.toThrow(InputError);
  await expect(reading).rejects.toThrow(message);
}
