import { decodeHeader, encodeFrame, HEADER_BYTES, Operation } from "../codecs/vicp.js";
import { LinkError } from "../errors.js";
import { type Channel, connectTcp, payloadReader } from "./channel.js";
import { type Connect, closingOnError, type Transport } from "./transport.js";

export function vicp(address: { host: string; port: number }): Connect {
  return async (signal, clear) => {
    const channel = await connectTcp(address.host, address.port, signal);
    const clearing = encodeFrame(Operation.data | Operation.clear, 1, new Uint8Array());
    if (clear) await closingOnError(channel, () => channel.write(clearing, signal));
    return vicpLink(channel);
  };
}

function vicpLink(channel: Channel): Transport {
  let sequence = 0;

  async function nextReplyFrame(signal: AbortSignal) {
    for (;;) {
      const header = decodeHeader(await channel.readExactly(HEADER_BYTES, signal));
      if (!header || header.length >= 2 ** 31)
        throw new LinkError("the reply is not VICP, or is damaged; check the port.");
      const age = (sequence - header.sequence + 255) % 255;
      const stale = header.sequence !== 0 && age > 0 && age < 128;
      if (!stale && !(header.operation & Operation.serviceRequest)) {
        return { length: header.length, end: (header.operation & Operation.end) !== 0 };
      }
      await channel.skip(header.length, signal);
    }
  }

  return {
    marksEnd: true,
    get lost() {
      return channel.lost;
    },
    write(bytes, signal) {
      sequence = (sequence % 255) + 1;
      return channel.write(encodeFrame(Operation.data | Operation.end, sequence, bytes), signal);
    },
    read: payloadReader(channel, nextReplyFrame),
    close: channel.close,
  };
}
