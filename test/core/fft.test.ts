import { expect, test } from "vitest";
import { inverseRealFft, realFft } from "../../src/core/fft.js";
import { Random } from "../../src/core/random.js";

const noise = (count, random = new Random(count)) => Float64Array.from({ length: count }, () => random.normal());

test.each([4, 8, 32, 64])("the real transform of %i points is the defining sum", (size) => {
  const samples = noise(size - 1);
  const bins = realFft(samples, size);
  for (let k = 0; k <= size / 2; k++) {
    const sum = (wave) => samples.reduce((total, x, n) => total + x * wave((-2 * Math.PI * k * n) / size), 0);
    expect(bins[2 * k]).toBeCloseTo(sum(Math.cos), 10);
    expect(bins[2 * k + 1]).toBeCloseTo(sum(Math.sin), 10);
  }
});

test.each([4, 8, 32, 64])("the inverse of %i points returns the samples", (size) => {
  const samples = noise(size);
  expect([...inverseRealFft(realFft(samples), size)]).toEqual([...samples].map((x) => expect.closeTo(x, 12)));
});

test("bins that are not given count as zero", () => {
  const cosine = inverseRealFft(Float64Array.of(0, 0, 8, 0), 16);
  expect([...cosine]).toEqual([...cosine].map((_, n) => expect.closeTo(Math.cos((2 * Math.PI * n) / 16), 12)));
});
