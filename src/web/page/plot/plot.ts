// One plot's zoom, cursor and marker, by mouse and by keyboard. They outlast new data and a change of theme.
import uPlot from "uplot";
import { clamp } from "../../../core/units.js";
import type { Chart } from "../../protocol.js";
import { THEME_CHANGE } from "../theme.js";
import { nearestIndex, type Range } from "./axes.js";
import { axesOf, dataOf, drawMarker, drawWindow, paddedRange, seriesOf } from "./drawing.js";

export interface Pointers {
  cursorX?: number;
  /** A second cursor that stays put, to measure from. */
  markerX?: number;
  zoom?: Range;
}

const CURSOR_STEPS = 100;

const shapeOf = ({ traces }: Chart): string =>
  traces.map(({ tone, style, u95 }) => `${tone} ${style} ${Boolean(u95)}`).join();

export class Plot {
  readonly #host: HTMLElement;
  readonly #onPoint: (pointers: Pointers) => void;
  readonly #resizing = new ResizeObserver(() => this.#plot.setSize(this.#size()));
  #chart: Chart;
  #plot: uPlot;
  #pointers: Pointers = {};

  constructor(host: HTMLElement, chart: Chart, onPoint: (pointers: Pointers) => void) {
    this.#host = host;
    this.#chart = chart;
    this.#onPoint = onPoint;
    this.#plot = this.#build();
    this.#resizing.observe(host);
    addEventListener(THEME_CHANGE, this.#rebuild);
  }

  show(chart: Chart): void {
    const isAlike = shapeOf(chart) === shapeOf(this.#chart);
    this.#chart = chart;
    if (isAlike) this.#plot.setData(dataOf(chart));
    else this.#rebuild();
  }

  reset(): void {
    this.#point({ zoom: undefined, markerX: undefined });
  }

  /** False for a key that means nothing here. */
  press({ key, shiftKey }: KeyboardEvent): boolean {
    const direction = { ArrowLeft: -1, ArrowRight: 1 }[key];
    if (direction && shiftKey) this.#zoomTo(0.2 * direction, 1 + 0.2 * direction);
    else if (direction) this.#stepCursor(direction);
    else if (key === "+" || key === "=") this.#zoomBy(0.5);
    else if (key === "-") this.#zoomBy(2);
    else if (key === "0") this.reset();
    else if (key === "m") this.#mark();
    else return false;
    return true;
  }

  hideCursor(): void {
    this.#plot.setCursor({ left: -10, top: -10 });
  }

  destroy(): void {
    this.#resizing.disconnect();
    removeEventListener(THEME_CHANGE, this.#rebuild);
    this.#plot.destroy();
  }

  readonly #rebuild = (): void => {
    this.#plot.destroy();
    this.#plot = this.#build();
  };

  #build(): uPlot {
    const options: uPlot.Options = {
      ...this.#size(),
      ...seriesOf(this.#chart),
      axes: axesOf(this.#chart),
      padding: [6, 20, 0, 0],
      legend: { show: false },
      scales: {
        x: { time: false, distr: this.#chart.xUnit === "Hz" ? 3 : 1, range: () => this.#inView() },
        y: { range: (_, least, most) => paddedRange(least, most, this.#chart.leastSpan) },
      },
      cursor: { y: false, points: { show: false }, drag: { setScale: false, dist: 4 } },
      hooks: {
        drawClear: [(plot) => this.#chart.window && drawWindow(plot, this.#chart.window.corners)],
        draw: [(plot) => this.#pointers.markerX !== undefined && drawMarker(plot, this.#pointers.markerX)],
        setCursor: [(plot) => this.#followCursor(plot)],
        setSelect: [(plot) => this.#zoomToSelection(plot)],
      },
    };
    const plot = new uPlot(options, dataOf(this.#chart), this.#host);
    plot.over.addEventListener("click", () => this.#mark());
    plot.over.addEventListener("dblclick", () => this.reset());
    plot.over.addEventListener("wheel", (event) => this.#wheel(event), { passive: false });
    return plot;
  }

  #size(): { width: number; height: number } {
    return { width: Math.max(120, this.#host.clientWidth), height: Math.max(80, this.#host.clientHeight) };
  }

  #whole(): Range {
    const { traces } = this.#chart;
    return [Math.min(...traces.map(({ x }) => x[0])), Math.max(...traces.map(({ x }) => x[x.length - 1]))];
  }

  #inView(): Range {
    return this.#pointers.zoom ?? this.#chart.home ?? this.#whole();
  }

  #point(change: Pointers): void {
    this.#pointers = { ...this.#pointers, ...change };
    this.#onPoint(this.#pointers);
    if ("cursorX" in change) return;
    const [min, max] = this.#inView();
    this.#plot.setScale("x", { min, max });
    this.#plot.redraw(false);
  }

  #followCursor(plot: uPlot): void {
    const { left = -1 } = plot.cursor;
    this.#point({ cursorX: left < 0 ? undefined : plot.posToVal(left, "x") });
  }

  /** Shares of the plot's width, which suit a linear and a logarithmic axis alike. */
  #xAt(share: number): number {
    return this.#plot.posToVal(share * this.#plot.over.clientWidth, "x");
  }

  #cursorShare(): number {
    const { left = -1 } = this.#plot.cursor;
    return left < 0 ? 0.5 : left / this.#plot.over.clientWidth;
  }

  #zoomTo(fromShare: number, toShare: number): void {
    const [least, most] = this.#whole();
    const [from, to] = [fromShare, toShare].map((share) => clamp(this.#xAt(share), least, most));
    const { x } = this.#chart.traces[0];
    const isWider = toShare - fromShare > 1;
    if (isWider || nearestIndex(x, to) - nearestIndex(x, from) >= 2) this.#point({ zoom: [from, to] });
  }

  #zoomBy(factor: number): void {
    const about = this.#cursorShare();
    this.#zoomTo(about - factor * about, about + factor * (1 - about));
  }

  #zoomToSelection(plot: uPlot): void {
    const { left, width } = plot.select;
    plot.setSelect({ left: 0, top: 0, width: 0, height: 0 }, false);
    if (width > 0) this.#zoomTo(left / plot.over.clientWidth, (left + width) / plot.over.clientWidth);
  }

  /** The wheel alone scrolls the page. */
  #wheel(event: WheelEvent): void {
    if (!event.ctrlKey && !event.metaKey) return;
    event.preventDefault();
    this.#zoomBy(event.deltaY < 0 ? 0.8 : 1.25);
  }

  #stepCursor(direction: number): void {
    const share = clamp(this.#cursorShare() + direction / CURSOR_STEPS, 0, 1);
    this.#plot.setCursor({ left: share * this.#plot.over.clientWidth, top: 1 });
  }

  #mark(): void {
    this.#point({ markerX: this.#pointers.cursorX });
  }
}
