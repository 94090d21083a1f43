// Where the bench's cables meet the scope's inputs.

export interface SampleGrid {
  /** Time 0 is the pulse's nominal arrival. */
  startS: number;
  intervalS: number;
  points: number;
}

/** One firing of the pulser. Asking again, on any grid, samples the same event. */
export interface Pulse {
  /** Noise-free volts into 50 ohm, behind a front end of the given bandwidth. Zeros on an unconnected channel. */
  volts(channel: number, grid: SampleGrid, bandwidthHz: number): Float64Array;
}

export interface PulseSource {
  /** A scope listens while it is ready to trigger. Returns the function that stops listening. */
  listen(onPulse: (pulse: Pulse) => void): () => void;
}
