// A shot that arrives as the disk fills.
import { expect, onTestFinished, test, vi } from "vitest";
import { RunWriter } from "../../src/runs/writer.js";
import { after, all, goAhead, meanErrorDb, rig } from "./rig.js";

/** The writer's `method` fails from `fill` until `free`. */
function disk(method) {
  onTestFinished(() => vi.restoreAllMocks());
  return {
    fill: () => vi.spyOn(RunWriter.prototype, method).mockRejectedValue(new Error("ENOSPC: no space left on device")),
    free: () => vi.restoreAllMocks(),
  };
}

const whenHeld = (act) => (event, runner) => event.kind === "note" && /is held/.test(event.text) && act(runner);

test.each(["storeCapture", "append"])("is held with the pulser safe until %s works again", async (method) => {
  const { measure, bench } = await rig();
  const { fill, free } = disk(method);
  const fired = vi.fn(bench.fire.bind(bench));
  bench.fire = fired;
  const highVoltage = [];
  const makeRoom = whenHeld(() => {
    highVoltage.push(bench.highVoltage);
    free();
  });
  const watch = all(goAhead, after("sensor", 2, fill), makeRoom);
  const { result, shots, prompts, of } = await measure(watch, { attended: true });
  expect(highVoltage).toEqual([false]);
  expect(prompts).toEqual(["mount reference", "mount sensor", "mount sensor"]);
  expect(shots.length + of("missed").length).toBe(fired.mock.calls.length);
  expect(shots.map(({ number }) => number)).toEqual(shots.map((_, i) => i + 1));
  expect(Math.abs(meanErrorDb(result))).toBeLessThan(0.1);
});

test.each([true, false])("stays in the scope if the run ends first (attended: %s)", async (attended) => {
  const { measure, resume, panel } = await rig();
  const { fill, free } = disk("storeCapture");
  const stop = whenHeld((runner) => runner.abort());
  const { error, of } = await measure(all(goAhead, after("sensor", 2, fill), stop), { attended });
  expect(error.message).toMatch(/no space left.*left stopped with the last shot/);

  expect(String(await panel("HEADER OFF;:ACQUIRE:STATE?")).trim()).toBe("0");
  expect(of("scope-setup").map(({ state }) => state)).toEqual(["saved"]);

  free();
  expect((await resume()).of("scope-setup").at(-1).state).toBe("restored");
});
