import type { Duplex } from "node:stream";
import { Conversation, type Outlet, type Served } from "./conversation.js";
import { type LinkServer, listen, onGone } from "./listen.js";

export async function serveSocket(served: Served, host: string): Promise<LinkServer> {
  const { port, close } = await listen(host, served.faults, (socket) => {
    const conversation = converseOverStream(served, socket, () => socket.destroySoon());
    onGone(socket, () => conversation.end());
  });
  return { resource: `TCPIP::${host}::${port}::SOCKET`, close };
}

/** A link with no framing of its own. */
export function converseOverStream(served: Served, stream: Duplex, drop: () => void): Conversation {
  const conversation = new Conversation(served);
  const outlet: Outlet = {
    send: (bytes) => void stream.write(bytes),
    sendAbsurdPacket: () => void stream.write(Buffer.alloc(16, 0xff)),
    drop,
  };
  stream.on("data", (bytes: Buffer) => conversation.receive(bytes, false, outlet));
  return conversation;
}
