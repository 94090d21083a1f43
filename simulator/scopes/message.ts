// The syntax of IEEE 488.2 program messages.

export interface Unit {
  /** In capitals, without the question mark. */
  header: string;
  query: boolean;
  /** A block is one argument: its payload, one character for each byte. */
  args: string[];
}

/** Where the argument that starts at `at` ends, and its value. */
function readArgument(text: string, at: number): [end: number, value: string] {
  const digits = text[at] === "#" ? Number(text[at + 1]) : 0;
  const length = digits > 0 ? Number(text.slice(at + 2, at + 2 + digits)) : Number.NaN;
  if (length >= 0) return [at + 2 + digits + length, text.slice(at + 2 + digits, at + 2 + digits + length)];
  const word = /(?:"[^"]*"|'[^']*'|[^,;])*/y;
  word.lastIndex = at;
  const value = word.exec(text)?.[0] ?? "";
  return [at + value.length, value.trim()];
}

export function parseMessage(text: string): Unit[] {
  const units: Unit[] = [];
  const head = /[\s;]*([^\s;?]*)(\??)\s*/y;
  for (let at = 0; at < text.length; at++) {
    head.lastIndex = at;
    const [whole, header, mark] = head.exec(text) ?? ["", "", ""];
    const args: string[] = [];
    at += whole.length;
    while (at < text.length && text[at] !== ";") {
      const [end, value] = readArgument(text, at);
      args.push(value);
      at = end;
      while (/[,\s]/.test(text[at] ?? "")) at++;
    }
    if (header !== "" || mark !== "") units.push({ header: header.toUpperCase(), query: mark === "?", args });
  }
  return units;
}

/** The capitals of a keyword written like "POSitive". */
export const shortForm = (keyword: string): string => keyword.replace(/[a-z]/g, "");

export function spells(word: string, keyword: string): boolean {
  return [keyword.toUpperCase(), shortForm(keyword)].includes(word.toUpperCase());
}

/** In a pattern such as "CHANnel#[:MAIN]:VDIV|VOLT_DIV", # is a number, [] is optional and | separates synonyms. */
export function headerMatcher(pattern: string): RegExp {
  const forms = (keyword: string): string => `${keyword.toUpperCase()}|${shortForm(keyword)}`;
  const source = pattern
    .replace(/[\w*|]+/g, (node) => `(?:${node.replaceAll("*", "\\*").split("|").map(forms).join("|")})`)
    .replaceAll("[", "(?:")
    .replaceAll("]", ")?")
    .replaceAll("#", "(\\d*)");
  return new RegExp(`^${source}$`);
}

/** A definite-length block. Without `digits` the count takes as few as it can. */
export function block(payload: ArrayBufferView, digits = String(payload.byteLength).length, before = ""): Uint8Array {
  const header = `${before}#${digits}${String(payload.byteLength).padStart(digits, "0")}`;
  return Buffer.concat([Buffer.from(header), new Uint8Array(payload.buffer, payload.byteOffset, payload.byteLength)]);
}
