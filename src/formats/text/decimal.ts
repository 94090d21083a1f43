// Decimal numbers straight from bytes, rounded exactly as Number() rounds them.

const POWERS_OF_TEN = Float64Array.from({ length: 23 }, (_, power) => Number(`1e${power}`));
const [PLUS, MINUS, ZERO, LOWER_E] = [43, 45, 48, 101];
/** One more digit still leaves a whole number below 2^53. */
const ROOM_FOR_A_DIGIT = 9e14;

/**
 * Reads the number at `start` into `into[index]` and gives the offset after it, or -1 if there is no number.
 * `mark` is the byte of the decimal mark.
 */
export function scanDecimal(text: Buffer, start: number, mark: number, into: Float64Array, index: number): number {
  let at = start;
  let byte = text[at];
  const negative = byte === MINUS;
  if (negative || byte === PLUS) byte = text[++at];
  const first = at;
  let markAt = -1;
  let head = 0;
  let tail = 0;
  let tailDigits = 0;
  for (; ; byte = text[++at]) {
    const digit = byte - ZERO;
    if (digit >= 0 && digit <= 9) {
      if (head < ROOM_FOR_A_DIGIT) head = head * 10 + digit;
      else {
        tail = tail * 10 + digit;
        tailDigits++;
      }
    } else if (byte === mark && markAt < 0) markAt = at;
    else break;
  }
  if (at - first === (markAt < 0 ? 0 : 1) || markAt === at - 1) return -1;
  let power = markAt < 0 ? 0 : markAt + 1 - at;
  if ((byte | 32) === LOWER_E) {
    byte = text[++at];
    const sign = byte === MINUS ? -1 : 1;
    if (byte === MINUS || byte === PLUS) byte = text[++at];
    const exponentAt = at;
    let exponent = 0;
    for (; byte >= ZERO && byte <= ZERO + 9; byte = text[++at]) exponent = exponent * 10 + byte - ZERO;
    if (at === exponentAt) return -1;
    power += sign * exponent;
  }
  // Both operands are exact, so the one operation rounds correctly (Clinger, 1990).
  let value = tailDigits === 0 && power <= 0 && power >= -22 ? head / POWERS_OF_TEN[-power] : Number.NaN;
  if (Number.isNaN(value)) value = scaleInTwoDoubles(head, tail, tailDigits, power);
  if (Number.isNaN(value)) value = Number(text.toString("latin1", first, at).replace(",", "."));
  if (value === Infinity) return -1;
  into[index] = negative ? -value : value;
  return at;
}

/** (head * 10^tailDigits + tail) * 10^power, worked to about 100 bits; NaN if those do not settle the rounding. */
function scaleInTwoDoubles(head: number, tail: number, tailDigits: number, power: number): number {
  if (tailDigits > 6 || power < -66 || power > 0) return Number.NaN;
  let high = head * POWERS_OF_TEN[tailDigits];
  let low = productError(head, POWERS_OF_TEN[tailDigits], high) + tail;
  const sum = high + low;
  low -= sum - high;
  high = sum;
  for (let left = -power; left > 0; left -= 22) {
    const divisor = POWERS_OF_TEN[Math.min(left, 22)];
    const quotient = high / divisor;
    const product = quotient * divisor;
    low = (high - product - productError(quotient, divisor, product) + low) / divisor;
    high = quotient;
  }
  const doubt = high * 2 ** -90;
  const rounded = high + (low + doubt);
  return rounded === high + (low - doubt) ? rounded : Number.NaN;
}

/** What rounding took from a * b, exactly (Dekker, 1971). */
function productError(a: number, b: number, product: number): number {
  const aSplit = a * 134217729;
  const aHigh = aSplit - (aSplit - a);
  const bSplit = b * 134217729;
  const bHigh = bSplit - (bSplit - b);
  return aHigh * bHigh - product + aHigh * (b - bHigh) + (a - aHigh) * bHigh + (a - aHigh) * (b - bHigh);
}
