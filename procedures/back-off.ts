const FIRST_DELAY_S = 0.1;
const LONGEST_DELAY_S = 10;
/** A link that has held this long has recovered, even if no pulse came meanwhile. */
const RECOVERED_S = 120;

/** Doubles the wait after each failure of one outage, until that has lasted `patienceS`. */
export class BackOff {
  #outage?: { sinceS: number; latestS: number; failures: number };

  constructor(readonly patienceS: number) {}

  reset(): void {
    this.#outage = undefined;
  }

  /** Nothing when it is time to give up. */
  nextDelayS(nowS = performance.now() / 1000): number | undefined {
    if (this.#outage && nowS - this.#outage.latestS > RECOVERED_S) this.reset();
    const { sinceS, failures } = this.#outage ?? { sinceS: nowS, failures: 0 };
    this.#outage = { sinceS, latestS: nowS, failures: failures + 1 };
    return nowS - sinceS < this.patienceS ? Math.min(FIRST_DELAY_S * 2 ** failures, LONGEST_DELAY_S) : undefined;
  }
}
