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
