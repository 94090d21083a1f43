// The time and frequency grid on which the records of one channel are compared. The first record sets it.
import { nextPowerOfTwo } from "../fft.js";
import { fade, transformOnto } from "../spectrum.js";
import { tabulate } from "../statistics.js";
import { type Band, clamp } from "../units.js";
import type { Waveform } from "../waveform.js";
import { Aligner } from "./align.js";
import { notFinite, type PulseSite } from "./quiet.js";

/** Of a longer record only the part around the pulse is used: this many points, or more for a low band or long gate. */
const USUAL_POINTS = 2 ** 15;
const MOST_POINTS = 2 ** 21;
const PERIODS_OF_LOWEST_FREQUENCY = 64;

/** In multiples of the band's top: the spectrum is whole up to the first, and has faded out by the second or later. */
export const WHOLE_TO = 1.15;
const FADED_BY = 1.35;

export class Frame {
  readonly intervalS: number;
  readonly points: number;
  /** The length of the transform. */
  readonly size: number;
  readonly stepHz: number;
  /** Everything after the first transform works on these lowest bins alone. */
  readonly bins: number;
  /** Fades the kept bins out above the band, so that cutting the rest off causes no ringing. */
  readonly rollOff: Float64Array;
  /** Lower bins hold more drift than pulse. */
  readonly firstBin: number;
  readonly aligner: Aligner;
  /** Room for the kept bins, and for their samples. */
  readonly scratch: { faded: Float64Array; samples: Float64Array };
  readonly #samples: Float64Array;
  readonly #spectrum: Float64Array;

  constructor(first: Waveform, band: Band, gateS: number) {
    this.intervalS = first.intervalS;
    const wantedS = Math.max(PERIODS_OF_LOWEST_FREQUENCY / band.lowHz, 4 * gateS);
    this.points = Math.min(
      first.volts.length,
      nextPowerOfTwo(clamp(wantedS / this.intervalS, USUAL_POINTS, MOST_POINTS)),
    );
    this.size = nextPowerOfTwo(this.points);
    this.stepHz = 1 / (this.size * this.intervalS);
    const topBin = band.highHz / this.stepHz;
    const half = nextPowerOfTwo(clamp(FADED_BY * topBin, 16, this.size / 2));
    this.bins = half + 1;
    this.rollOff = tabulate(this.bins, (k) =>
      half === this.size / 2 ? 1 : fade((k - WHOLE_TO * topBin) / (half - WHOLE_TO * topBin)),
    );
    this.firstBin = clamp(Math.floor(band.lowHz / 2 / this.stepHz), 1, half / 2);
    this.aligner = new Aligner(this.firstBin, this.bins);
    this.scratch = { faded: new Float64Array(2 * this.bins), samples: new Float64Array(2 * half) };
    this.#samples = new Float64Array(this.points);
    this.#spectrum = new Float64Array(this.size + 2);
  }

  /** Which samples of a record fit in the frame. */
  crop({ volts, intervalS }: Waveform, { arrival }: PulseSite): { from: number; to: number } {
    const count = Math.min(volts.length, Math.round((this.points * this.intervalS) / intervalS));
    const from = clamp(arrival - (count >> 2), 0, volts.length - count);
    return { from, to: from + count };
  }

  /** The sums over a record less its baseline, up to the frame's Nyquist frequency. Valid until the next call. */
  transform(shot: Waveform, site: PulseSite, name: string): Float64Array {
    const { from, to } = this.crop(shot, site);
    const samples = to - from === this.points ? this.#samples : new Float64Array(to - from);
    const { volts } = shot;
    const { baselineV } = site;
    for (let i = 0; i < samples.length; i++) samples[i] = volts[from + i] - baselineV;
    transformOnto(samples, shot.intervalS, this.stepHz, this.size / 2 + 1, this.#spectrum);
    if (!Number.isFinite(this.#spectrum[0])) throw notFinite(name);
    return this.#spectrum;
  }
}
