// How a chart looks, in uPlot's terms.
import uPlot from "uplot";
import type { Chart, Trace } from "../../protocol.js";
import { colour } from "../theme.js";
import { linearTicks, logTicks, type Range, tickLabels } from "./axes.js";

/** Faint traces lie behind the others. */
const backToFront = ({ traces }: Chart): Trace[] =>
  [...traces].sort((a, b) => Number(b.tone === "faint") - Number(a.tone === "faint"));

/** A trace with an uncertainty is three series: the top of its band, the bottom, and itself. */
export function dataOf(chart: Chart): uPlot.AlignedData {
  const tables = backToFront(chart).map(({ x, y, u95 }): uPlot.AlignedData => {
    const edges = u95 ? [1, -1].map((sign) => y.map((value, i) => value + sign * u95[i])) : [];
    return [x, ...edges, y];
  });
  return tables.length === 1 ? tables[0] : uPlot.join(tables);
}

export function seriesOf(chart: Chart): Pick<uPlot.Options, "series" | "bands"> {
  const series: uPlot.Series[] = [{}];
  const bands: uPlot.Band[] = [];
  for (const { tone, style, u95 } of backToFront(chart)) {
    const stroke = colour(tone);
    if (u95) {
      const edge = { stroke: "transparent", width: 0.01, pxAlign: false, points: { show: false } };
      bands.push({ series: [series.length, series.length + 1], fill: colour("band") });
      series.push(edge, { ...edge });
    }
    series.push({
      stroke,
      spanGaps: true,
      pxAlign: false,
      width: style || tone === "faint" ? 1 : 1.6,
      dash: style === "dashed" ? [3, 3] : undefined,
      points: { show: style === "dots", size: 5, fill: stroke },
      ...(style === "dots" && { paths: () => null }),
    });
  }
  return { series, bands };
}

export function axesOf({ xUnit, yUnit }: Chart): uPlot.Axis[] {
  const shared: uPlot.Axis = {
    font: `11px ${getComputedStyle(document.body).fontFamily}`,
    stroke: colour("muted"),
    grid: { stroke: colour("grid"), width: 1, filter: (_, ticks) => ticks },
    ticks: { show: false },
    gap: 4,
    filter: (_, ticks) => ticks,
  };
  return [
    {
      ...shared,
      size: 22,
      splits: (plot, _, from, to) => (xUnit === "Hz" ? logTicks : linearTicks)([from, to], plot.width / 46),
      values: (_, ticks) => tickLabels(ticks, xUnit),
    },
    {
      ...shared,
      size: (_, labels) => 14 + 6.2 * Math.max(4, ...(labels ?? []).map((label) => label.length)),
      splits: (plot, _, from, to) => linearTicks([from, to], plot.height / 26),
      values: (_, ticks) => tickLabels(ticks, yUnit),
    },
  ];
}

export function paddedRange(least: number | null, most: number | null, leastSpan = 0): Range {
  if (least === null || most === null) return [0, 1];
  const half = 0.55 * (Math.max(most - least, leastSpan) || Math.abs(most) || 1);
  return [(least + most) / 2 - half, (least + most) / 2 + half];
}

function clipped({ ctx, bbox }: uPlot, draw: (context: CanvasRenderingContext2D) => void): void {
  ctx.save();
  ctx.beginPath();
  ctx.rect(bbox.left, bbox.top, bbox.width, bbox.height);
  ctx.clip();
  ctx.beginPath();
  ctx.lineWidth = devicePixelRatio;
  ctx.setLineDash([]);
  draw(ctx);
  ctx.restore();
}

/** The gate with its tapers, or the band. */
export function drawWindow(plot: uPlot, corners: readonly number[]): void {
  const { top, height } = plot.bbox;
  clipped(plot, (context) => {
    corners.forEach((x, corner) => {
      context.lineTo(plot.valToPos(x, "x", true), corner % 3 === 0 ? top + height : top + 1);
    });
    context.fillStyle = colour("window");
    context.strokeStyle = colour("window-edge");
    context.fill();
    context.stroke();
  });
}

export function drawMarker(plot: uPlot, x: number): void {
  const { top, height } = plot.bbox;
  const left = Math.round(plot.valToPos(x, "x", true)) + 0.5;
  clipped(plot, (context) => {
    context.moveTo(left, top);
    context.lineTo(left, top + height);
    context.strokeStyle = colour("ink");
    context.stroke();
  });
}
