// Transforms of power-of-two length. Complex arrays are interleaved: re, im, re, im.
// The forward transform uses exp(-j2πft) and is unscaled; the inverse carries 1/N.
import FFT from "fft.js";

interface Plan {
  fft: FFT;
  /** exp(-jπk/size) for k up to size/2: joins the two halves of a real transform. */
  twiddles: Float64Array;
  input: Float64Array;
  output: Float64Array;
}

/** Plans beyond this are rare and large, so they are not kept. */
const LARGEST_KEPT_PLAN = 2 ** 20;
const plans = new Map<number, Plan>();

function planFor(size: number): Plan {
  const kept = plans.get(size);
  if (kept) return kept;
  const twiddles = new Float64Array(size + 2);
  for (let k = 0; k <= size / 2; k++) {
    twiddles[2 * k] = Math.cos((Math.PI * k) / size);
    twiddles[2 * k + 1] = -Math.sin((Math.PI * k) / size);
  }
  const plan = { fft: new FFT(size), twiddles, input: new Float64Array(2 * size), output: new Float64Array(2 * size) };
  if (size <= LARGEST_KEPT_PLAN) plans.set(size, plan);
  return plan;
}

export function nextPowerOfTwo(atLeast: number): number {
  let size = 1;
  while (size < atLeast) size *= 2;
  return size;
}

/** The complex forward transform. */
export function fft(values: Float64Array, out: Float64Array = new Float64Array(values.length)): Float64Array {
  planFor(values.length / 2).fft.transform(out, values);
  return out;
}

/** The complex inverse transform. */
export function inverseFft(values: Float64Array, out: Float64Array = new Float64Array(values.length)): Float64Array {
  planFor(values.length / 2).fft.inverseTransform(out, values);
  return out;
}

/** Bins from DC upwards, as many as `out` holds, of `samples` padded with zeros to `size` (at least 4). */
export function realFft(
  samples: Float64Array,
  size: number = samples.length,
  out: Float64Array = new Float64Array(size + 2),
): Float64Array {
  const half = size / 2;
  const { fft, twiddles, input, output } = planFor(half);
  if (samples.length < size) input.fill(0, samples.length).set(samples);
  // Even and odd samples ride as the real and imaginary parts of a transform of half the length.
  fft.transform(output, samples.length < size ? input : samples);
  const bins = out.length / 2;
  for (let k = 0; k <= half / 2 && k < bins; k++) {
    const mirror = k === 0 ? 0 : 2 * (half - k);
    const evenRe = (output[2 * k] + output[mirror]) / 2;
    const evenIm = (output[2 * k + 1] - output[mirror + 1]) / 2;
    const oddRe = (output[2 * k + 1] + output[mirror + 1]) / 2;
    const oddIm = (output[mirror] - output[2 * k]) / 2;
    const turnedRe = oddRe * twiddles[2 * k] - oddIm * twiddles[2 * k + 1];
    const turnedIm = oddRe * twiddles[2 * k + 1] + oddIm * twiddles[2 * k];
    out[2 * k] = evenRe + turnedRe;
    out[2 * k + 1] = evenIm + turnedIm;
    if (half - k < bins) {
      out[2 * (half - k)] = evenRe - turnedRe;
      out[2 * (half - k) + 1] = turnedIm - evenIm;
    }
  }
  return out;
}

/** The `size` real samples whose bins from DC upwards are `bins`; bins not given are zero. */
export function inverseRealFft(
  bins: Float64Array,
  size: number,
  out: Float64Array = new Float64Array(size),
): Float64Array {
  const half = size / 2;
  const { fft, twiddles, input } = planFor(half);
  const given = Math.min(bins.length / 2, half + 1);
  const scale = 1 / size;
  const nyquist = given > half ? bins[size] : 0;
  input.fill(0);
  input[0] = (bins[0] + nyquist) * scale;
  input[1] = (bins[0] - nyquist) * scale;
  // Filled in reverse order, so that the forward transform inverts with no further pass.
  for (let k = 1; k <= half / 2 && k < given; k++) {
    const mirrorRe = half - k < given ? bins[2 * (half - k)] : 0;
    const mirrorIm = half - k < given ? bins[2 * (half - k) + 1] : 0;
    const evenRe = (bins[2 * k] + mirrorRe) * scale;
    const evenIm = (bins[2 * k + 1] - mirrorIm) * scale;
    const turnedRe = (bins[2 * k] - mirrorRe) * scale;
    const turnedIm = (bins[2 * k + 1] + mirrorIm) * scale;
    const oddRe = turnedRe * twiddles[2 * k] + turnedIm * twiddles[2 * k + 1];
    const oddIm = turnedIm * twiddles[2 * k] - turnedRe * twiddles[2 * k + 1];
    input[2 * (half - k)] = evenRe - oddIm;
    input[2 * (half - k) + 1] = evenIm + oddRe;
    input[2 * k] = evenRe + oddIm;
    input[2 * k + 1] = oddRe - evenIm;
  }
  fft.transform(out, input);
  return out;
}
