// HiSLIP (IVI-6.1) messages.

export const Type = {
  initialize: 0,
  initializeResponse: 1,
  fatalError: 2,
  error: 3,
  data: 6,
  dataEnd: 7,
  deviceClearComplete: 8,
  deviceClearAcknowledge: 9,
  asyncRemoteLocalControl: 10,
  asyncRemoteLocalResponse: 11,
  asyncMaximumMessageSize: 15,
  asyncMaximumMessageSizeResponse: 16,
  asyncInitialize: 17,
  asyncInitializeResponse: 18,
  asyncDeviceClear: 19,
  asyncStatusQuery: 21,
  asyncStatusResponse: 22,
  asyncDeviceClearAcknowledge: 23,
  asyncLockInfo: 24,
  asyncLockInfoResponse: 25,
} as const;

export const HEADER_BYTES = 16;
/** Version 1.0, which every server speaks. */
export const PROTOCOL_VERSION = 0x0100;
/** The letters "xx", as other clients without a registered pair send. */
export const VENDOR_ID = 0x7878;

export interface Header {
  type: number;
  control: number;
  parameter: number;
  length: number;
}

export function encodeHeader({ type, control, parameter, length }: Header): Buffer {
  const header = Buffer.from([0x48, 0x53, type, control, 0, 0, 0, 0, ...encodeSize(length)]);
  header.writeUInt32BE(parameter, 4);
  return header;
}

export function encodeMessage(
  type: number,
  control = 0,
  parameter = 0,
  payload: Uint8Array = new Uint8Array(),
): Buffer {
  return Buffer.concat([encodeHeader({ type, control, parameter, length: payload.length }), payload]);
}

/** Nothing if the bytes do not begin with "HS". */
export function decodeHeader(header: Buffer): Header | undefined {
  if (header.toString("latin1", 0, 2) !== "HS") return undefined;
  return {
    type: header[2],
    control: header[3],
    parameter: header.readUInt32BE(4),
    length: decodeSize(header.subarray(8)),
  };
}

export function encodeSize(byteCount: number): Buffer {
  const bytes = Buffer.alloc(8);
  bytes.writeBigUInt64BE(BigInt(byteCount));
  return bytes;
}

/** Zero if there are not eight bytes. */
export function decodeSize(bytes: Buffer): number {
  return bytes.length === 8 ? Number(bytes.readBigUInt64BE()) : 0;
}
