export type Complex = readonly [re: number, im: number];

/** A complex quantity by frequency. A delay has negative phase. */
export type Spectrum = (frequencyHz: number) => Complex;

export const times = ([a, b]: Complex, [c, d]: Complex): Complex => [a * c - b * d, a * d + b * c];

export const scaled = ([a, b]: Complex, factor: number): Complex => [a * factor, b * factor];

export const inverse = ([a, b]: Complex): Complex => scaled([a, -b], 1 / (a * a + b * b));

export function delay(frequencyHz: number, delayS: number): Complex {
  const angle = -2 * Math.PI * frequencyHz * delayS;
  return [Math.cos(angle), Math.sin(angle)];
}

/** The cubic through the four values around a fractional index. Zero outside them. */
export function cubicAt(values: ArrayLike<number>, position: number): number {
  if (position < 0 || position > values.length - 1) return 0;
  const i = Math.min(Math.max(Math.floor(position), 1), values.length - 3);
  const x = position - i;
  const outer = (x * (x - 1) * ((x + 1) * values[i + 2] - (x - 2) * values[i - 1])) / 6;
  const inner = ((x + 1) * (x - 2) * ((x - 1) * values[i] - x * values[i + 1])) / 2;
  return outer + inner;
}
