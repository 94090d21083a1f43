// How the result was found: the method, its assumptions, and both legs.
import type { Calibration, LegView, Measurement } from "../../core/calibration.js";
import { gateAt } from "../../core/gate.js";
import { largest, median, tabulate } from "../../core/statistics.js";
import type { Band } from "../../core/units.js";
import { type Html, html } from "../html.js";
import { facts, figure, list, section, sideBySide } from "../layout.js";
import { counted, seconds } from "../numbers.js";
import { frequencyAxis, timeAxis } from "../plot/axis.js";
import { plot } from "../plot/plot.js";
import { timesOf } from "../plot/response.js";

export function method({ measurement, assumptions, transfer: { band } }: Calibration): Html {
  const assumed = html`<h3>Assumptions</h3>${list(assumptions)}`;
  if (!measurement) {
    return section(
      "Method",
      html`<p>No measurement was made. The antenna-factor table was made continuous in frequency and given a phase, as
        assumed below; h₀(t) is the inverse transform. The result is no better than that table and its own traceability.</p>`,
      assumed,
    );
  }
  return section(
    "Method",
    html`<p>Substitution in the time domain. The reference and then the item met the same pulsed field, and gave the voltages
      u₀(t) and u₁(t). The shots of each leg were aligned, averaged, gated and transformed. With the reference's transfer
      function H₀, the item's is H₁ = H₀ · U₀/U₁. The calibrated band is where H₀ is known and both spectra stand above
      their noise.</p>`,
    settings(measurement),
    assumed,
    legFigure("Reference", "₀", measurement.reference, band),
    legFigure("Sensor", "₁", measurement.sensor, band),
  );
}

function settings({ reference, sensor, gate, phase, delay, removedPath }: Measurement): Html {
  const path = (names: string[]): string => names.join(", ") || "nothing";
  const later = delay.sensorS < 0 ? "before" : "after";
  return facts(
    ["Shots", `${reference.shots} of the reference, ${sensor.shots} of the item`],
    ["Gate", `From ${seconds(gate.beforeS)} before the pulse's arrival to ${seconds(gate.afterS)} after it`],
    ["Phase", phase === "measured" ? "Measured against the reference's" : "Rebuilt from the magnitude (minimum phase)"],
    ["Delay removed", `${seconds(delay.removedS)}, against the ${delay.timeBase}`],
    delay.timeBase === "monitor" && ["Delay of the item", `${seconds(Math.abs(delay.sensorS))} ${later} the reference`],
    ["Signal path removed", `Reference leg: ${path(removedPath.reference)}. Sensor leg: ${path(removedPath.sensor)}.`],
  );
}

const SIZE = { isHalfWidth: true, height: 175 };

function legFigure(name: string, index: string, leg: LegView, band: Band): Html {
  const { mean, gate, shots } = leg;
  const wave = plot({
    title: `${name} leg: voltage against time`,
    x: timeAxis(mean.startS, mean.startS + mean.volts.length * mean.intervalS),
    y: { quantity: "Voltage", unit: "V" },
    traces: [{ name: `u${index}(t)`, pen: "solid", xs: timesOf(mean, mean.volts.length), ys: mean.volts }],
    shade: { name: "Gate", from: gate.startS, to: gate.endS, weight: (timeS) => gateAt(gate, timeS) },
    ...SIZE,
  });
  return figure(
    `${name} leg: ${shots > 1 ? "the mean of " : ""}${counted(shots, "shot")}, and its gated spectrum over its noise.`,
    sideBySide(wave, spectrumPlot(name, index, leg.spectrum, band)),
  );
}

/** The noise of noiseless data lies hundreds of dB down, and would flatten the plot. */
const DEEPEST_DB = 120;

function spectrumPlot(
  name: string,
  index: string,
  { stepHz, signalDb, noiseDb }: LegView["spectrum"],
  band: Band,
): Html {
  const xs = tabulate(signalDb.length, (i) => (i + 1) * stepHz);
  const shown = { lowHz: Math.max(stepHz, band.lowHz / 2), highHz: Math.max(band.highHz, xs.length * stepHz) };
  const floor = Math.max(Math.min(median(noiseDb), median(signalDb)) - 10, largest(signalDb) - DEEPEST_DB);
  return plot({
    title: `${name} leg: spectrum and noise against frequency`,
    x: frequencyAxis(shown),
    y: { quantity: "Spectrum", unit: { name: "dB V/Hz", size: 1 }, floor },
    traces: [
      { name: `|U${index}|`, pen: "solid", xs, ys: signalDb },
      { name: "Noise", pen: "dashed", xs, ys: noiseDb },
    ],
    shade: { name: "Calibrated band", from: band.lowHz, to: band.highHz },
    ...SIZE,
  });
}
