// Local quadratic regression for noisy tables, with the span that best predicts each row from the others.
import { clamp } from "../units.js";

const SPANS = [7, 9, 13, 19, 27, 39, 57, 85, 127, 191, 287];

export const FEWEST_ROWS_TO_SMOOTH = SPANS[0];

export function smooth(xs: Float64Array, ys: Float64Array): Float64Array {
  let best = { error: Number.POSITIVE_INFINITY, values: ys };
  for (const span of SPANS.filter((rows) => rows <= xs.length)) {
    let error = 0;
    const values = ys.map((y, row) => {
      const { value, leverage } = fitAround(xs, ys, row, span);
      error += ((y - value) / (1 - leverage)) ** 2;
      return value;
    });
    if (error < best.error) best = { error, values };
  }
  return best.values;
}

function fitAround(xs: Float64Array, ys: Float64Array, row: number, span: number): { value: number; leverage: number } {
  const first = clamp(row - (span >> 1), 0, xs.length - span);
  const reach = 1.2 * Math.max(xs[row] - xs[first], xs[first + span - 1] - xs[row]);
  const s = [0, 0, 0, 0, 0];
  const t = [0, 0, 0];
  for (let i = first; i < first + span; i++) {
    const x = (xs[i] - xs[row]) / reach;
    let term = (1 - Math.abs(x * x * x)) ** 3;
    for (let power = 0; power < 5; power++) {
      s[power] += term;
      if (power < 3) t[power] += term * ys[i];
      term *= x;
    }
  }
  // The first row of the inverse of the normal equations' matrix.
  const cofactors = [s[2] * s[4] - s[3] * s[3], s[2] * s[3] - s[1] * s[4], s[1] * s[3] - s[2] * s[2]];
  const determinant = s[0] * cofactors[0] + s[1] * cofactors[1] + s[2] * cofactors[2];
  return {
    value: (cofactors[0] * t[0] + cofactors[1] * t[1] + cofactors[2] * t[2]) / determinant,
    leverage: cofactors[0] / determinant,
  };
}
