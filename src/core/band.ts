// The calibrated band: the longest stretch of usable bins, carried across narrow gaps.

/** Bins from `from` up to but without `to`. */
export interface Run {
  from: number;
  to: number;
}

/** Of the joined stretch. */
const WIDEST_GAP = 0.1;

export function runsOf(from: number, to: number, holds: (bin: number) => boolean): Run[] {
  const runs: Run[] = [];
  for (let bin = from; bin < to; bin++) {
    if (!holds(bin)) continue;
    const last = runs.at(-1);
    if (last?.to === bin) last.to++;
    else runs.push({ from: bin, to: bin + 1 });
  }
  return runs;
}

/** The runs that make up the band, in order; none if no bin is usable. */
export function chooseRuns(runs: readonly Run[]): Run[] {
  if (runs.length === 0) return [];
  const length = (run: Run): number => run.to - run.from;
  let first = runs.reduce((longest, run, i) => (length(run) > length(runs[longest]) ? i : longest), 0);
  let last = first;
  // Noise makes short runs of its own, so a run must be longer than the gap that is crossed to reach it.
  const worthJoining = (run: Run, gap: number): boolean =>
    gap <= length(run) && gap <= WIDEST_GAP * (runs[last].to - runs[first].from + gap + length(run));
  for (;;) {
    const below = runs.findLastIndex((run, i) => i < first && worthJoining(run, runs[first].from - run.to));
    if (below >= 0) first = below;
    const above = runs.findIndex((run, i) => i > last && worthJoining(run, run.from - runs[last].to));
    if (above >= 0) last = above;
    if (below < 0 && above < 0) return runs.slice(first, last + 1);
  }
}

export function gapsBetween(runs: readonly Run[]): Run[] {
  return runs.slice(1).map((run, i) => ({ from: runs[i].to, to: run.from }));
}
