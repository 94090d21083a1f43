// Keeping replies in step with queries.
//
// A reply that came late, or that an earlier client left unread, can outlive both a reconnection and a device clear.
// So before the first query, and after any failure, *IDN? is sent and all that comes before its reply is dropped.
// Every instrument answers it, even while armed; it changes nothing; and no other query has the same reply.

export const IDENTITY_QUERY = "*IDN?";

/** Maker, model and more, at the end of a line that may begin with a header or with the rest of a block. */
const IDENTITY = /(?:^|[^ -~])(?:\*IDN )?([A-Za-z][^,;#"\P{ASCII}\p{Cc}]*(?:,[^,#\P{ASCII}\p{Cc}]*){2,})$/u;

/** Counts *IDN? queries and their replies, to know when nothing older can still come. */
export class Step {
  /** The instrument's reply to *IDN?, without a header. */
  #identity?: string;
  /** Sent and not answered: these replies are either lost or on their way. */
  #owedCount = 0;
  /** How many more identities must pass before the next reply can be trusted. */
  #neededCount = 1;

  get isLost(): boolean {
    return this.#neededCount > 0;
  }

  /** An identity that was already owed may come before the stray reply, so it proves nothing. */
  lose(): void {
    if (!this.isLost) this.#neededCount = this.#owedCount + 1;
  }

  askedIdentity(): void {
    this.#owedCount++;
  }

  /** If this line is a reply to *IDN?, counts it and returns it without the stray bytes before it. */
  countIdentity(line: string): string | undefined {
    this.#identity ??= IDENTITY.exec(line)?.[1];
    if (this.#identity === undefined || !line.endsWith(this.#identity)) return undefined;
    this.#owedCount = Math.max(0, this.#owedCount - 1);
    this.#neededCount = Math.max(0, this.#neededCount - 1);
    return line.endsWith(`*IDN ${this.#identity}`) ? `*IDN ${this.#identity}` : this.#identity;
  }

  /** Replies keep their order, so an identity that has not come before this one never will. */
  gotOtherReply(): void {
    this.#owedCount = 0;
  }
}
