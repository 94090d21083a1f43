const LINE_FEED = 0x0a;
const MOST_MESSAGE_BYTES = 1 << 26;

/** Cuts what a client sends into program messages. A line feed inside a definite block is data. */
export class MessageSplitter {
  #bytes: Buffer = Buffer.alloc(0);

  /** The messages that these bytes complete, without terminators. `end` is the link's own end mark. */
  push(bytes: Uint8Array, end = false): Buffer[] {
    this.#bytes = Buffer.concat([this.#bytes, bytes]);
    const messages: Buffer[] = [];
    for (let found = findEnd(this.#bytes); found; found = findEnd(this.#bytes)) {
      messages.push(this.#bytes.subarray(0, found.length));
      this.#bytes = this.#bytes.subarray(found.next);
    }
    if (end) messages.push(this.#bytes);
    if (end || this.#bytes.length > MOST_MESSAGE_BYTES) this.clear();
    return messages.filter((message) => message.length > 0);
  }

  clear(): void {
    this.#bytes = Buffer.alloc(0);
  }
}

function findEnd(bytes: Buffer): { length: number; next: number } | undefined {
  let quote = "";
  let dataEnd = 0;
  for (let at = 0; at < bytes.length; at++) {
    if (bytes[at] === LINE_FEED) return { length: at > dataEnd && bytes[at - 1] === 0x0d ? at - 1 : at, next: at + 1 };
    const character = String.fromCharCode(bytes[at]);
    if (quote) {
      if (character === quote) quote = "";
    } else if (character === '"' || character === "'") {
      quote = character;
    } else if (character === "#") {
      dataEnd = at + blockSize(bytes.toString("latin1", at, at + 11));
      at = dataEnd - 1;
    }
  }
  return undefined;
}

/** Header and payload together, or 1 where the `#` starts no whole header. */
function blockSize(start: string): number {
  const [, digitCount, digits] = /^#([1-9])(\d+)/.exec(start) ?? [];
  if (digits === undefined || digits.length < Number(digitCount)) return 1;
  return 2 + Number(digitCount) + Number(digits.slice(0, Number(digitCount)));
}
