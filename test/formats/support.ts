import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { InputError } from "../../src/core/errors.js";
import { scratchFolder } from "../support/command.js";

/** Writes the files into one new folder, and gives the path of the first. */
export function saved(files) {
  const folder = scratchFolder();
  for (const [name, content] of Object.entries(files)) writeFileSync(join(folder, name), content);
  return join(folder, Object.keys(files)[0]);
}

export const file = (content) => saved({ "file.dat": content });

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
