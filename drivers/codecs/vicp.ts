// Frames of LeCroy's Versatile Instrument Control Protocol.

export const Operation = { data: 0x80, clear: 0x10, serviceRequest: 0x08, end: 0x01 } as const;
export const HEADER_BYTES = 8;
const VERSION = 1;

export interface Header {
  operation: number;
  /** From 1 to 255; always 0 from firmware older than June 2003. */
  sequence: number;
  length: number;
}

export function encodeHeader({ operation, sequence, length }: Header): Buffer {
  const header = Buffer.from([operation, VERSION, sequence, 0, 0, 0, 0, 0]);
  header.writeUInt32BE(length, 4);
  return header;
}

export function encodeFrame(operation: number, sequence: number, payload: Uint8Array): Buffer {
  return Buffer.concat([encodeHeader({ operation, sequence, length: payload.length }), payload]);
}

/** Nothing if the version is wrong. */
export function decodeHeader(header: Buffer): Header | undefined {
  if (header[1] !== VERSION) return undefined;
  return { operation: header[0], sequence: header[2], length: header.readUInt32BE(4) };
}
