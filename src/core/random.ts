import { xoroshiro128plus } from "pure-rand/generator/xoroshiro128plus";

/** Seeded random numbers: the same seed gives the same sequence on every machine. */
export class Random {
  readonly #generator: ReturnType<typeof xoroshiro128plus>;
  #spareNormal = Number.NaN;

  constructor(seed: number) {
    this.#generator = xoroshiro128plus(seed);
    // Neighbouring seeds start with similar outputs.
    this.#generator.jump();
  }

  /** Between 0 and 1, both excluded. */
  uniform(): number {
    return (this.#generator.next() + 2 ** 31 + 0.5) / 2 ** 32;
  }

  /** Mean 0, standard deviation 1 (Marsaglia's polar method). */
  normal(): number {
    const spare = this.#spareNormal;
    if (!Number.isNaN(spare)) {
      this.#spareNormal = Number.NaN;
      return spare;
    }
    for (;;) {
      const x = 2 * this.uniform() - 1;
      const y = 2 * this.uniform() - 1;
      const square = x * x + y * y;
      if (square >= 1) continue;
      const scale = Math.sqrt((-2 * Math.log(square)) / square);
      this.#spareNormal = y * scale;
      return x * scale;
    }
  }
}
