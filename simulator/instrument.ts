/** A virtual instrument as a link sees it. Its state outlives any one connection. */
export interface Instrument {
  /**
   * Carries out one program message, given without its terminator. Resolves with the reply, terminator included,
   * or with nothing when there is none, as after a command or a refused query.
   */
  handle(message: Uint8Array): Promise<Uint8Array | undefined>;
  /** Device clear: a message that is waiting, such as *OPC?, ends with no reply. */
  clear(): void;
}
