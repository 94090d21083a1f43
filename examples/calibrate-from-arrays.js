// Calibrates a sensor from samples in memory, then turns another of its captures into the field.
import { calibrate } from "pulsecal";

const intervalS = 0.2e-9;

/** A record of a field through a flat sensor, standing in for your own data. */
function record(fieldAt, factorPerM) {
  const startS = -100e-9;
  const volts = Float64Array.from({ length: 4096 }, (_, i) => fieldAt(startS + i * intervalS) / factorPerM);
  return { startS, intervalS, volts };
}

const impulse = (timeS) => 100 * Math.exp(-((timeS / 1e-9) ** 2));
const burst = (timeS) => 10 * Math.cos(2 * Math.PI * 150e6 * timeS) * Math.exp(-((timeS / 8e-9) ** 2));

const antennaFactor = { frequenciesHz: Float64Array.of(20e6, 320e6), valuesDb: Float64Array.of(20, 20) };
const calibration = calibrate(
  { reference: [record(impulse, 10)], sensor: [record(impulse, 51.41)] },
  { reference: { antennaFactor }, uncertainty: { antennaFactor: "1 dB k=2" } },
);
console.log(`Antenna factor: ${calibration.magnitudesDb[0].toFixed(2)} dB/m`);

const { parameters } = calibration.reconstruct(record(burst, 51.41));
console.log(`Peak field: ${parameters.peakVPerM.toFixed(1)} ± ${parameters.u95PeakVPerM.toFixed(1)} V/m`);
