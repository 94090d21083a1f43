import { existsSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { after, all, goAhead, meanErrorDb, rig, spoil } from "./rig.js";

function expectLeftOutAndRetaken({ folder }, { rejected, state, result }, verdicts, repeats = 4) {
  expect(rejected.map(({ verdict }) => verdict)).toEqual(verdicts);
  for (const { file, reason } of rejected) {
    expect(existsSync(join(folder, file))).toBe(true);
    expect(reason).toMatch(/\w+ \w+/);
  }
  expect([state.legs.reference.accepted.length, state.legs.sensor.accepted.length]).toEqual([repeats, repeats]);
  expect(Math.abs(meanErrorDb(result))).toBeLessThan(0.1);
}

describe("a bad shot is kept, left out and retaken", () => {
  test.each([
    ["clipped", { peakVPerM: 24 }],
    ["misfired", { misfireRate: 1 }],
    ["outlying", { groundReflection: 0.7 }],
  ])("when it is %s", async (verdict, changes) => {
    const bench = await rig();
    const run = await bench.measure(after("sensor", 2, () => spoil(bench.bench, changes)));
    expectLeftOutAndRetaken(bench, run, [verdict]);
  });

  test("when it is empty", async () => {
    const bench = await rig({ scope: { monitor_channel: 2 } });
    const unplug = after("sensor", 2, () => Object.assign(bench.bench.cable, { lossDb: 200 }));
    const plug = (event) => event.shot?.verdict === "empty" && Object.assign(bench.bench.cable, { lossDb: 0 });
    expectLeftOutAndRetaken(bench, await bench.measure(all(unplug, plug)), ["empty"]);
  });

  test("when the antenna's share of the monitor's signal jumps", async () => {
    const bench = await rig({ scope: { monitor_channel: 2 }, model: { spread: 0.05 }, shots: { repeats: 8 } });
    const loosen = after("sensor", 6, () => Object.assign(bench.bench.cable, { lossDb: 1.5 }));
    const tighten = (event) => event.shot?.verdict === "outlying" && Object.assign(bench.bench.cable, { lossDb: 0 });
    expectLeftOutAndRetaken(bench, await bench.measure(all(loosen, tighten)), ["outlying"], 8);
  });

  test.each([1, 2])("when the scope sends the record of %i back again", async (back) => {
    const bench = await rig();
    const handle = bench.instrument.handle.bind(bench.instrument);
    const curves = [];
    let repeatsAt = -1;
    bench.instrument.handle = async (message) => {
      const reply = await handle(message);
      if (!/CURV/i.test(Buffer.from(message).toString("latin1", 0, 40))) return reply;
      curves.push(curves.length === repeatsAt ? curves.at(-back) : reply);
      return curves.at(-1);
    };
    const run = await bench.measure(
      after("sensor", 2, () => {
        repeatsAt = curves.length;
      }),
    );
    expectLeftOutAndRetaken(bench, run, ["duplicated"]);
  });

  test("when the time base was turned, which is then put back", async () => {
    const bench = await rig();
    const run = await bench.measure(after("sensor", 2, () => bench.panel("HORIZONTAL:MODE:SAMPLERATE 2.5E9")));
    expectLeftOutAndRetaken(bench, run, ["outlying"]);
  });
});

test("a misfire that comes first is overruled by the shots after it", async () => {
  const { measure, bench } = await rig();
  const { state, result } = await measure((event) => {
    if (event.kind === "configured" && event.leg === "sensor") spoil(bench, { misfireRate: 1 });
  });
  expect([...state.exclusions.values()]).toEqual(["it differs from the shots after it"]);
  expect(Math.abs(meanErrorDb(result))).toBeLessThan(0.1);
});

test("misfires in a row never overrule a good first shot", async () => {
  const bench = await rig();
  const run = await bench.measure(after("sensor", 1, () => spoil(bench.bench, { peakVPerM: 4 }, 3)));
  expectLeftOutAndRetaken(bench, run, ["misfired", "misfired", "misfired"]);
});

test("a pulser that misfires one time in five gives the right result", async () => {
  const { measure } = await rig({ model: { misfireRate: 0.2 }, shots: { repeats: 10 } });
  const { result, rejected } = await measure();
  expect(rejected.length).toBeGreaterThan(0);
  expect(Math.abs(meanErrorDb(result))).toBeLessThan(0.1);
});

describe("at the limit of retakes", () => {
  const sections = { shots: { max_retakes: 2 } };

  test("an unattended run stops, with its shots kept", async () => {
    const { measure, bench } = await rig(sections);
    const { error, rejected, state } = await measure(after("sensor", 2, () => spoil(bench, { misfireRate: 1 }, 99)));
    expect(error.message).toMatch(/3 shots in a row failed.*weaker than the others/);
    expect(rejected).toHaveLength(3);
    expect(state.legs.sensor.accepted).toHaveLength(2);
  });

  test("the operator is called, and the run goes on", async () => {
    const bench = await rig(sections);
    const misfire = after("sensor", 2, () => spoil(bench.bench, { misfireRate: 1 }, 3));
    const run = await bench.measure(all(misfire, goAhead), { attended: true });
    expect(run.prompts).toEqual(["mount reference", "mount sensor", "trouble sensor"]);
    expectLeftOutAndRetaken(bench, run, ["misfired", "misfired", "misfired"]);
  });
});

describe("an antenna that was not swapped", () => {
  test("is noticed, and the range is found afresh once it is", async () => {
    const bench = await rig({ simulator: undefined });
    const swapLate = (event) =>
      event.prompt?.topic === "not-swapped" && Object.assign(bench.bench, { mounted: "monopole" });
    const run = await bench.measure(all(swapLate, goAhead), { attended: true });
    expect(run.prompts).toEqual(["mount reference", "mount sensor", "not-swapped sensor"]);
    expectLeftOutAndRetaken(bench, run, ["not-swapped"]);
  });

  test("stops an unattended run", async () => {
    const { error, state } = await (await rig({ simulator: undefined })).measure();
    expect(error.message).toMatch(/Is the reference antenna still mounted\?/);
    expect(state.legs.sensor.accepted).toEqual([]);
  });

  test("is noticed in the closing leg", async () => {
    const { measure, bench } = await rig({
      simulator: undefined,
      scope: { monitor_channel: 2 },
      shots: { closing_repeats: 2 },
    });
    const { error } = await measure(after("reference", 4, () => Object.assign(bench, { mounted: "monopole" })));
    expect(error.message).toMatch(/Is the sensor still mounted\?/);
  });

  test("may be a twin of the reference, if the operator says so", async () => {
    const { measure } = await rig({ sensor: "bicone" });
    const vouch = (event, runner) => event.kind === "prompted" && runner.answer(event.prompt.id, "alike", "test");
    const { prompts, result } = await measure(all(vouch, goAhead), { attended: true });
    expect(prompts).toEqual(["mount reference", "mount sensor", "not-swapped sensor"]);
    expect(result.record.calibration.measurement.sensor.shots).toBe(4);
  });
});
