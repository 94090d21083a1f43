import { once } from "node:events";
import { type AddressInfo, createServer, type Socket } from "node:net";
import { ByteQueue } from "../../drivers/codecs/byte-queue.js";
import type { Faults } from "./faults.js";

/** One link's server. */
export interface LinkServer {
  resource: string;
  close(): Promise<void>;
}

export interface Listener {
  port: number;
  close(): Promise<void>;
}

/** A TCP server whose connections `faults` can drop or refuse. It takes a free port unless given one. */
export async function listen(
  host: string,
  faults: Faults,
  serve: (socket: Socket) => void,
  port = 0,
): Promise<Listener> {
  const sockets = new Set<Socket>();
  const server = createServer({ noDelay: true }, (socket) => {
    // A client that vanishes is no failure of the instrument; "close" follows.
    socket.on("error", () => {});
    if (faults.refusing) return void socket.resetAndDestroy();
    sockets.add(socket);
    const forget = faults.trackConnection(() => socket.destroy());
    socket.on("close", () => {
      sockets.delete(socket);
      forget();
    });
    serve(socket);
  });
  await once(server.listen(port, host), "listening");
  return {
    port: (server.address() as AddressInfo).port,
    close: () =>
      new Promise((closed) => {
        server.close(() => closed());
        for (const socket of sockets) socket.destroy();
      }),
  };
}

/** Calls `gone` once, as soon as the client is known to have left. */
export function onGone(socket: Socket, gone: () => void): void {
  const leave = () => {
    socket.off("end", leave).off("close", leave);
    gone();
  };
  socket.on("end", leave).on("close", leave);
}

const MOST_PACKET_BYTES = 1 << 26;

/** Calls `onPacket` with each whole packet. A client whose header makes no sense is cut off. */
export function onPackets<Header extends { length: number }>(
  socket: Socket,
  headerBytes: number,
  decodeHeader: (bytes: Buffer) => Header | undefined,
  onPacket: (header: Header, payload: Buffer) => void,
): void {
  const unread = new ByteQueue();
  let header: Header | undefined;
  socket.on("data", (bytes: Buffer) => {
    unread.push(bytes);
    while (unread.length >= (header?.length ?? headerBytes) && !socket.destroyed) {
      if (header) {
        onPacket(header, unread.take(header.length));
        header = undefined;
      } else {
        header = decodeHeader(unread.take(headerBytes));
        if (!header || header.length > MOST_PACKET_BYTES) socket.destroy();
      }
    }
  });
}
