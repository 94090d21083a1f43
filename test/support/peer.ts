// The far end of a TCP connection, as literal bytes that owe nothing to the project's codecs.
import { once } from "node:events";
import { createServer } from "node:net";
import { onTestFinished } from "vitest";

/** Numbers are big-endian 32-bit words, strings are text, and lists are single bytes. */
export function bytes(...parts) {
  const word = (number) => Buffer.from(number.toString(16).padStart(8, "0"), "hex");
  return Buffer.concat(parts.map((part) => (typeof part === "number" ? word(part) : Buffer.from(part, "latin1"))));
}

/** An RPC record in one fragment. */
export const record = (...parts) => bytes(0x8000_0000 + bytes(...parts).length, ...parts);

export const hislipMessage = (type, control, parameter, payload = "") =>
  bytes("HS", [type, control], parameter, 0, payload.length, payload);

/** Calls `serve` with each connection and its number until the test ends. Resolves with the port. */
export async function listenOnLoopback(serve) {
  const sockets = [];
  const server = createServer({ noDelay: true }, (socket) => {
    socket.on("error", () => {});
    serve(socket, sockets.push(socket) - 1);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => {
    server.close();
    for (const socket of sockets) socket.destroy();
  });
  return server.address().port;
}

/**
 * One script for each connection: a list of [expected, answer]. `problems` lists each departure, and each step not
 * yet played. The connection is cut at a departure.
 */
export async function scriptedPeer(...scripts) {
  const departures = [];
  const port = await listenOnLoopback((socket, index) => {
    const steps = scripts[index] ?? [];
    let unread = Buffer.alloc(0);
    socket.on("data", (data) => {
      unread = Buffer.concat([unread, data]);
      while (steps.length > 0 && unread.subarray(0, steps[0][0].length).equals(steps[0][0])) {
        const [expected, answer] = steps.shift();
        unread = unread.subarray(expected.length);
        if (answer) socket.write(answer);
      }
      if (unread.equals((steps[0]?.[0] ?? bytes()).subarray(0, unread.length))) return;
      departures.push(`unexpected ${unread.toString("hex")}`);
      socket.destroy();
    });
  });
  const unplayed = () => scripts.flat().map(([expected]) => `never came: ${expected.toString("hex")}`);
  return { port, problems: () => [...departures, ...unplayed()] };
}
