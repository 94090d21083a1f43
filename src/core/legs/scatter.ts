// How the shots of a leg differ from each other, kept in memory that does not grow with their number.
import { Random } from "../random.js";
import { tabulate } from "../statistics.js";
import type { Frame } from "./frame.js";
import type { NoiseFloor } from "./noise.js";

/** Later contrasts are folded into these with random signs. The variance stays unbiased, with this many degrees of freedom. */
const MOST_CONTRASTS = 32;

/** Energies are weighted as the frame weights them, and leave out what noise explains. */
export interface Likeness {
  /** The shot's size, relative to the mean of those before it; NaN if noise hides it. */
  gain: number;
  /** The energy that this gain does not explain, relative to that mean's. */
  misfit: number;
}

export class Scatter {
  /** Helmert's contrasts: independent of each other, and their squares sum to the shots' sum of squares. */
  readonly contrasts: Float64Array[] = [];
  readonly #frame: Frame;
  readonly #signs = new Random(1);
  readonly #binsPerStep: number;
  readonly #noiseSums: Float64Array;
  #count = 0;

  constructor(frame: Frame) {
    this.#frame = frame;
    this.#binsPerStep = Math.max(16, (frame.bins - 1) / 64);
    this.#noiseSums = new Float64Array((frame.bins - 1) / this.#binsPerStep);
  }

  /** Takes an aligned shot, and the sum of all the shots before it. */
  add(shot: Float64Array, sum: Float64Array): Likeness {
    const { bins, weights, noiseEnergy } = this.#frame;
    const earlier = ++this.#count;
    const weight = Math.sqrt(earlier / (earlier + 1));
    if (earlier <= MOST_CONTRASTS) this.contrasts.push(new Float64Array(2 * bins));
    const contrast = this.contrasts[(earlier - 1) % MOST_CONTRASTS];
    const signed = this.#signs.uniform() < 0.5 ? weight : -weight;
    const share = 1 / earlier;
    for (let i = 0; i < 2 * bins; i++) contrast[i] += signed * (shot[i] - sum[i] * share);

    let overlap = 0;
    let energy = 0;
    for (let i = 0; i < 2 * bins; i++) {
      const weighted = sum[i] * weights[i >> 1];
      overlap += shot[i] * weighted;
      energy += sum[i] * weighted;
    }
    // The pulser's spread in amplitude is uncertainty, but not noise: it hides no frequency.
    const scale = overlap / energy;
    let residual = 0;
    for (let step = 0, i = 2; step < this.#noiseSums.length; step++) {
      let power = 0;
      for (const end = i + 2 * this.#binsPerStep; i < end; i++) {
        const square = (shot[i] - scale * sum[i]) * (shot[i] - scale * sum[i]);
        power += square;
        residual += square * weights[i >> 1];
      }
      this.#noiseSums[step] += power * weight * weight;
    }
    const ofPulse = energy * share * share - noiseEnergy * share;
    // Noise this strong is known too roughly to be taken off.
    if (ofPulse < noiseEnergy * share) return { gain: Number.NaN, misfit: 0 };
    return { gain: (overlap * share) / ofPulse, misfit: (residual - 4 * noiseEnergy) / ofPulse };
  }

  /** The noise of one shot. */
  noise(leastV2s: number): NoiseFloor {
    const { stepHz, points, intervalS } = this.#frame;
    const terms = this.#count * this.#binsPerStep;
    return {
      stepHz: stepHz * this.#binsPerStep,
      densitiesV2s: tabulate(this.#noiseSums.length, (step) =>
        Math.max(leastV2s, this.#noiseSums[step] / terms / (points * intervalS)),
      ),
      degreesOfFreedom: 2 * terms,
    };
  }
}
