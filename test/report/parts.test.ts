import fc from "fast-check";
import { expect, test } from "vitest";
import { tabulate } from "../../src/core/statistics.js";
import { html } from "../../src/report/html.js";
import { matched, matchedToDb, uncertainty } from "../../src/report/numbers.js";
import { frequencyAxis, timeAxis } from "../../src/report/plot/axis.js";
import { plot } from "../../src/report/plot/plot.js";
import { resultRows, roundFrequencies } from "../../src/report/round-frequencies.js";

test("values are text unless the template made them", () => {
  const inner = html`<b>${"<i>"}</b>`;
  expect(html`<p title="${`"'`}">${[inner, "&", 0, false, undefined]}${"\u202e\0a\n"}</p>`.source).toBe(
    '<p title="&quot;&#39;"><b>&lt;i&gt;</b>&amp;0\ufffd\ufffda\n</p>',
  );
});

test.each([
  [34.2249, 1.149, "34.2", "1.1"],
  [34.2249, 0.0996, "34.22", "0.10"],
  [34.2249, 0.0994, "34.225", "0.099"],
  [-93.6, 9.96, "−94", "10"],
  [-217, 134, "−220", "130"],
  [-0.04, 2, "0.0", "2.0"],
  [20, 1e-12, "20.0000", "< 0.0001"],
  [20, 0, "20.0000", "0"],
])("%d ± %d is printed as %s ± %s", (value, u95, printed, printedU95) => {
  expect([matched(value, u95), uncertainty(u95)]).toEqual([printed, printedU95]);
});

test("a linear value is rounded to its uncertainty in dB", () => {
  // 0.1 dB of 51.413 is 0.60, and 1 dB is 6.3.
  expect([matchedToDb(51.413, 0.1), matchedToDb(51.413, 1)]).toEqual(["51.41", "51.4"]);
});

test("round frequencies span any band, and never leave it", () => {
  expect(roundFrequencies({ lowHz: 1e6, highHz: 1e10 }).slice(0, 7)).toEqual([1e6, 1.5e6, 2e6, 3e6, 5e6, 7e6, 1e7]);
  const within = (min, max) => fc.integer({ min: 1000 * min, max: 1000 * max }).map((count) => count / 1000);
  fc.assert(
    fc.property(within(3, 10), within(0.001, 5), (power, decades) => {
      const band = { lowHz: 10 ** power, highHz: 10 ** (power + decades) };
      const rows = roundFrequencies(band);
      expect(rows.length).toBeGreaterThanOrEqual(12);
      expect(rows.length).toBeLessThanOrEqual(37);
      expect(rows.every((hz, i) => i === 0 || hz > rows[i - 1])).toBe(true);
      for (const inset of [rows[0] / band.lowHz, band.highHz / rows.at(-1)]) {
        expect(inset).toBeGreaterThan(1 - 1e-9);
        expect(inset).toBeLessThan(1.011);
      }
    }),
    { numRuns: 1000 },
  );
});

test("an uncertainty beside a jump is not interpolated below its neighbours", () => {
  const values = tabulate(40, (i) => (i % 4 === 0 ? 6 : 0.1));
  const transfer = {
    band: { lowHz: 30e6, highHz: 147e6 },
    stepHz: 3e6,
    firstBin: 10,
    magnitudesDb: values,
    phasesDeg: values,
  };
  const rows = resultRows(transfer, { u95Db: values, u95Deg: values, coverageFactors: values });
  expect(Math.min(...rows.map((row) => row.u95Db))).toBe(0.1);
});

/** The curve's corners as a reader would take them off the plot, by its tick labels alone. */
function readOff(source, scaleX = (value) => value) {
  const scale = (axis, warp) => {
    const [group] = new RegExp(`<g class="${axis}">.*?</g>`).exec(source);
    const ticks = [...group.matchAll(new RegExp(` ${axis}="([\\d.]+)"[^>]*>([^<]+)`, "g"))];
    const [[a, low], [b, high]] = [ticks[0], ticks.at(-1)].map(([, at, label]) => [
      +at,
      warp(+label.replace("−", "-")),
    ]);
    return (at) => low + ((at - a) / (b - a)) * (high - low);
  };
  const [toX, toY] = [scale("x", scaleX), scale("y", (value) => value)];
  const [, path] = [...source.matchAll(/class="pen solid" d="M([^"]+)"/g)].at(-1);
  let [x, y] = [0, 0];
  return path.split("l").map((step) => {
    const [dx, dy] = step.split(" ").map(Number);
    [x, y] = [x + dx, y + dy];
    return [toX(x), toY(y)];
  });
}

test("one-sample spikes in a long record are drawn where they belong", () => {
  const xs = tabulate(500_000, (i) => i * 1e-12);
  const ys = tabulate(xs.length, (i) => 0.001 * Math.sin(i));
  ys.set([0.4, -0.25], 123_000);
  const traces = [{ name: "u", pen: "solid", xs, ys }];
  const { source } = plot({ title: "", x: timeAxis(0, 500e-9), y: { quantity: "Voltage", unit: "V" }, traces });
  const points = readOff(source).sort((a, b) => a[1] - b[1]);
  expect(source).toMatch(/Time \(ns\).*Voltage \(mV\)/);
  expect(points.length).toBeLessThan(1300);
  expect(points[0]).toEqual([expect.closeTo(123, 0), expect.closeTo(-250, -0.5)]);
  expect(points.at(-1)).toEqual([expect.closeTo(123, 0), expect.closeTo(400, -0.5)]);
});

test("a curve on a logarithmic axis agrees with the axis's labels", () => {
  const xs = tabulate(41, (i) => 1e6 * 10 ** (i / 10));
  const traces = [{ name: "H", pen: "solid", xs, ys: xs.map((hz) => 20 * Math.log10(hz / 1e6)) }];
  const y = { quantity: "Magnitude", unit: { name: "dB", size: 1 } };
  const points = readOff(
    plot({ title: "", x: frequencyAxis({ lowHz: 1e6, highHz: 1e10 }), y, traces }).source,
    Math.log10,
  );
  expect(points).toHaveLength(41);
  for (const [decades, db] of points) expect(db).toBeCloseTo(20 * decades, 0);
});
