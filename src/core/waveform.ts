/** One evenly sampled record. Sample i was taken at startS + i * intervalS; the trigger is at time 0. */
export interface Waveform {
  startS: number;
  intervalS: number;
  volts: Float64Array;
}
