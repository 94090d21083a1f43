import { expect, test } from "vitest";
import { Random } from "../../src/core/random.js";
import { hasFlatTop } from "../../src/formats/clipping.js";

const codesOf = (shapeAt, random, noise, limit = Number.POSITIVE_INFINITY) =>
  Float64Array.from({ length: 2000 }, (_, i) => Math.min(limit, Math.round(shapeAt(i) + noise * random.normal())));

test.each([0, 0.5, 1.2])("with %d codes of noise, a whole crest of any width is not taken for clipped", (noise) => {
  const random = new Random(1);
  for (let trial = 0; trial < 300; trial++) {
    const [height, centre, width] = [80 + 40 * random.uniform(), 1000 + random.uniform(), 2 * 100 ** random.uniform()];
    expect(hasFlatTop(codesOf((i) => height * Math.exp(-(((i - centre) / width) ** 2)), random, noise))).toBe(false);
  }
});

test.each([0.5, 0.85, 0.93])(
  "an 8-bit E1 pulse cut off at %d of its peak is, though its tail falls gently",
  (share) => {
    const e1 = (i) => (i < 500 ? 0 : 130 * (Math.exp(-0.008 * (i - 500)) - Math.exp(-0.12 * (i - 500))));
    expect(hasFlatTop(codesOf(e1, new Random(2), 0.5, 100 * share))).toBe(true);
  },
);
