import { clamp } from "./units.js";

/** The index of the interval of the ascending `xs` that holds `x`, or of the nearest one. */
export function intervalOf(xs: Float64Array, x: number): number {
  let low = 0;
  let high = xs.length - 1;
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (xs[middle] <= x) low = middle;
    else high = middle;
  }
  return low;
}

/** The shape-preserving cubic of Fritsch and Butland through the points; the end values hold beyond them. */
export function pchip(xs: Float64Array, ys: Float64Array): (x: number) => number {
  const last = xs.length - 1;
  const width = (i: number): number => xs[i + 1] - xs[i];
  const secant = (i: number): number => (ys[i + 1] - ys[i]) / width(i);
  const endSlope = (near: number, far: number): number => {
    if (last < 2) return secant(0);
    const slope = secant(near) + (width(near) * (secant(near) - secant(far))) / (width(near) + width(far));
    return slope * secant(near) > 0 ? secant(near) * Math.min(slope / secant(near), 3) : 0;
  };
  const slopes = xs.map((_, i) => {
    if (i === 0) return endSlope(0, 1);
    if (i === last) return endSlope(last - 1, last - 2);
    if (secant(i - 1) * secant(i) <= 0) return 0;
    const left = 2 * width(i) + width(i - 1);
    const right = width(i) + 2 * width(i - 1);
    return (left + right) / (left / secant(i - 1) + right / secant(i));
  });
  return (x) => {
    const i = intervalOf(xs, x);
    const t = clamp((x - xs[i]) / width(i), 0, 1);
    const bend = (1 - t) * (slopes[i] - secant(i)) - t * (slopes[i + 1] - secant(i));
    return ys[i] + t * width(i) * (secant(i) + (1 - t) * bend);
  };
}

/**
 * Evenly spaced values at a fractional index, by the Catmull-Rom cubic; the end values hold beyond them.
 * `stride` and `offset` pick one part of an interleaved array.
 */
export function cubicAt(values: Float64Array | Float32Array, position: number, stride = 1, offset = 0): number {
  const last = values.length / stride - 1;
  const held = clamp(position, 0, last);
  const i = Math.floor(held);
  const t = held - i;
  const at = i * stride + offset;
  const b = values[at];
  if (t === 0) return b;
  const c = values[at + stride];
  const a = i > 0 ? values[at - stride] : 2 * b - c;
  const d = i + 2 <= last ? values[at + 2 * stride] : 2 * c - b;
  return b + 0.5 * t * (c - a + t * (2 * a - 5 * b + 4 * c - d + t * (3 * (b - c) + d - a)));
}
