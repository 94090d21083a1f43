import type { RunState } from "../../runs/state.js";
import type { ShotRow } from "../protocol.js";

const MOST_ROWS = 1000;

/** The latest first. */
export function shotRows({ shots, exclusions }: RunState): ShotRow[] {
  return [...shots.values()]
    .slice(-MOST_ROWS)
    .reverse()
    .map(({ number, leg, verdict, reason, peakV }) => ({
      number,
      leg,
      peakV,
      verdict: exclusions.has(number) ? "excluded" : verdict,
      reason: exclusions.get(number) ?? reason,
    }));
}
