// Runs a whole measurement against the simulator, and follows its events.
import { mkdtemp } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { measure, simulate } from "pulsecal";

const folder = await mkdtemp(join(tmpdir(), "pulsecal-"));
const simulator = await simulate();
try {
  const measurement = await measure(await simulator.writeBench(folder), join(folder, "run"));
  measurement.events.subscribe((event) => {
    // At a real bench, answer only once a person has mounted the antenna and left the field.
    if (event.kind === "prompt") measurement.answer(event.id, event.choices[0].id);
    if (event.kind === "shot") console.log(`Shot ${event.number}, ${event.leg}: ${event.reason ?? "accepted"}`);
    if (event.kind === "estimate") console.log(`  h(t) has ${event.impulse.valuesPerMS.length} samples`);
  });
  const { frequenciesHz, magnitudesDb } = await measurement.run();
  const at100MHz = magnitudesDb[frequenciesHz.findIndex((frequencyHz) => frequencyHz >= 100e6)];
  console.log(`${at100MHz.toFixed(1)} dB/m at 100 MHz; the run is in ${folder}`);
} finally {
  await simulator.close();
}
