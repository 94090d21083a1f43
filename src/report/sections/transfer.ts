// The result: H in plots and at round frequencies, and h(t).
import type { Calibration } from "../../core/calibration.js";
import type { Evaluation } from "../../core/uncertainty/evaluate.js";
import { type Html, html } from "../html.js";
import { figure, row, section, table } from "../layout.js";
import { frequencyUnit, matched, plain, seconds, uncertainty } from "../numbers.js";
import { frequencyAxis } from "../plot/axis.js";
import { plot } from "../plot/plot.js";
import { impulsePlot, MAGNITUDE, phasePlot } from "../plot/response.js";
import { resultRows } from "../round-frequencies.js";

const SIZE = { height: 205 };

export function results(calibration: Calibration, evaluation: Evaluation): Html {
  const { transfer, measurement } = calibration;
  const { frequenciesHz, u95Db, u95Deg, impulse } = evaluation;
  const index = measurement ? "₁" : "₀";
  const symbol = `H${index}`;
  return section(
    "Results",
    html`<p>The transfer function ${symbol} = E/U${index} is the complex antenna factor: the incident electric field over the
      voltage that the item delivers. Its magnitude is in dB relative to 1/m. Its phase is unwrapped, and a delay counts as
      negative. A captured voltage u(t) gives the field within the calibrated band as E(t) = h${index}(t) ∗ u(t).</p>`,
    figure(
      `Magnitude of ${symbol}.`,
      plot({
        title: `Magnitude of ${symbol} against frequency`,
        x: frequencyAxis(transfer.band),
        y: MAGNITUDE,
        traces: [{ name: `|${symbol}|`, pen: "solid", xs: frequenciesHz, ys: transfer.magnitudesDb, u95: u95Db }],
        ...SIZE,
      }),
    ),
    figure(
      `Phase of ${symbol}${measurement ? `, less a pure delay of ${seconds(measurement.delay.removedS)}` : ""}.`,
      phasePlot(symbol, transfer, SIZE, u95Deg),
    ),
    figure(
      `Impulse response h${index}(t), the inverse transform of ${symbol}. It is limited to the band, and so starts before time 0.`,
      impulsePlot(`h${index}(t)`, impulse, SIZE),
    ),
    html`<div class="whole"><h3>${symbol} at round frequencies</h3>${resultTable(calibration, evaluation, symbol)}
      <p class="small">U is the expanded uncertainty for a coverage probability of 95 %, and k is the magnitude's coverage
        factor. Every frequency is in transfer-function.csv, and h${index}(t) is in impulse-response.csv.</p></div>`,
  );
}

function resultTable({ transfer }: Calibration, evaluation: Evaluation, symbol: string): Html {
  const unit = frequencyUnit(transfer.band);
  return table(
    "results",
    [`Frequency (${unit.name})`, `|${symbol}| (dB/m)`, "U (dB)", "k", "Phase (°)", "U (°)"],
    resultRows(transfer, evaluation).map(({ frequencyHz, magnitudeDb, u95Db, coverageFactor, phaseDeg, u95Deg }) =>
      row([
        plain(frequencyHz / unit.size),
        matched(magnitudeDb, u95Db),
        uncertainty(u95Db),
        coverageFactor.toFixed(2),
        matched(phaseDeg, u95Deg),
        uncertainty(u95Deg),
      ]),
    ),
  );
}
