import { fade } from "./spectrum.js";

/** A window in time: 1 in the middle, with raised-cosine edges inside its start and end. */
export interface Gate {
  startS: number;
  endS: number;
  riseS: number;
  fallS: number;
}

export function gateAt({ startS, endS, riseS, fallS }: Gate, timeS: number): number {
  if (timeS < startS || timeS > endS) return 0;
  if (timeS < startS + riseS) return fade(1 - (timeS - startS) / riseS);
  return timeS > endS - fallS ? fade(1 - (endS - timeS) / fallS) : 1;
}

/** The integral of the gate's square: the length of record whose noise it lets through. */
export function noiseLengthS({ startS, endS, riseS, fallS }: Gate): number {
  return endS - startS - (5 / 8) * (riseS + fallS);
}
