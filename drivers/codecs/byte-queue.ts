/** Bytes that arrive in pieces of one size and leave in pieces of another, copied only where they must be joined. */
export class ByteQueue {
  #pieces: Buffer[] = [];
  #length = 0;

  get length(): number {
    return this.#length;
  }

  push(bytes: Uint8Array): void {
    if (bytes.length === 0) return;
    this.#pieces.push(asBuffer(bytes));
    this.#length += bytes.length;
  }

  /** The oldest piece, or its first `most` bytes. The queue must not be empty. */
  takeSome(most: number): Buffer {
    const first = this.#pieces[0];
    const piece = first.subarray(0, Math.min(most, first.length));
    if (piece.length === first.length) this.#pieces.shift();
    else this.#pieces[0] = first.subarray(most);
    this.#length -= piece.length;
    return piece;
  }

  /** Exactly `count` bytes, which must be there. */
  take(count: number): Buffer {
    const pieces: Buffer[] = [];
    const rest = this.#length - count;
    while (this.#length > rest) pieces.push(this.takeSome(this.#length - rest));
    return join(pieces);
  }
}

/** The same memory, not a copy. */
export function asBuffer(bytes: Uint8Array): Buffer {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
}

export function join(pieces: readonly Uint8Array[]): Buffer {
  return pieces.length === 1 ? asBuffer(pieces[0]) : Buffer.concat(pieces);
}

/** Views of at most `size` bytes each; one empty view for no bytes. */
export function split(bytes: Uint8Array, size: number): Uint8Array[] {
  const count = Math.max(1, Math.ceil(bytes.length / size));
  return Array.from({ length: count }, (_, index) => bytes.subarray(index * size, (index + 1) * size));
}
