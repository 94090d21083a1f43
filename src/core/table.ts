/** A magnitude by frequency: an antenna factor in dB/m, or a path's transmission in dB (a loss is negative). */
export interface FrequencyTable {
  /** Strictly ascending. Only the first may be 0. */
  frequenciesHz: Float64Array;
  valuesDb: Float64Array;
  /** Wrapped or not. A delay has negative phase. */
  phasesDeg?: Float64Array;
  /** Expanded, k = 2, as certificates state it. */
  uncertaintiesDb?: Float64Array;
}
