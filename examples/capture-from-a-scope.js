// Takes one shot. At a bench, give `capture` the scope's own resource string in place of the simulator's.
import { capture, simulate } from "pulsecal";

const simulator = await simulate();
try {
  const shot = await capture(simulator.resource, { channel: 1, onArmed: () => console.log("Armed: fire the pulser.") });
  const peakV = shot.volts.reduce((peak, volts) => Math.max(peak, Math.abs(volts)), 0);
  console.log(`${shot.volts.length} samples, peak ${peakV.toFixed(2)} V, ${shot.clipped ? "clipped" : "not clipped"}`);
} finally {
  await simulator.close();
}
