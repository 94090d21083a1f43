// ONC RPC over TCP (RFC 5531), and the numbers of the programs that VXI-11 uses.

export const CALL = 0;
export const REPLY = 1;
export const RPC_VERSION = 2;
export const AcceptStatus = { success: 0, noProgram: 1, wrongVersion: 2, noProcedure: 3 } as const;

export const PORTMAPPER = { program: 100000, version: 2, port: 111, getPort: 3, tcp: 6 } as const;
export const CORE = { program: 0x0607af, version: 1 } as const;

export const Procedure = {
  createLink: 10,
  write: 11,
  read: 12,
  readStatusByte: 13,
  clear: 15,
  remote: 16,
  local: 17,
  destroyLink: 23,
} as const;
export const Flag = { end: 8, termCharSet: 0x80 } as const;
export const Reason = { count: 1, termChar: 2, end: 4 } as const;
export const DeviceError = { none: 0, notAccessible: 3, badLink: 4, unsupported: 8, timeout: 15 } as const;

/** An unsigned 32-bit number, or bytes that travel behind their count. */
export type Field = number | Uint8Array;

const LAST_FRAGMENT = 2 ** 31;

export const padded = (byteCount: number): number => 4 * Math.ceil(byteCount / 4);

/** One record in one fragment. */
export function encodeRecord(fields: readonly Field[]): Buffer {
  const sizeOf = (field: Field) => (typeof field === "number" ? 4 : 4 + padded(field.length));
  const size = fields.reduce<number>((sum, field) => sum + sizeOf(field), 0);
  const record = Buffer.alloc(4 + size);
  let offset = record.writeUInt32BE(LAST_FRAGMENT + size);
  for (const field of fields) {
    record.writeUInt32BE(typeof field === "number" ? field : field.length, offset);
    if (typeof field !== "number") record.set(field, offset + 4);
    offset += sizeOf(field);
  }
  return record;
}

/** The four bytes before each fragment. */
export function decodeFragmentHeader(header: Buffer): { length: number; last: boolean } {
  const word = header.readUInt32BE();
  return { length: word % LAST_FRAGMENT, last: word >= LAST_FRAGMENT };
}
