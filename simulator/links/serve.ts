import type { Instrument } from "../instrument.js";
import type { Served } from "./conversation.js";
import { Faults } from "./faults.js";
import type { LinkServer } from "./listen.js";
import { serveSocket } from "./socket.js";

export const LAN_LINKS = ["socket"] as const;
export type LinkName = (typeof LAN_LINKS)[number];

export interface ServeOptions<Link extends LinkName> {
  /** Every LAN link unless given. */
  links?: readonly Link[];
}

export interface ServedInstrument<Link extends LinkName = (typeof LAN_LINKS)[number]> {
  /** The resource string of each link. */
  resources: Record<Link, string>;
  faults: Faults;
  close(): Promise<void>;
}

/** Puts an instrument on free loopback ports. */
export async function serveInstrument<Link extends LinkName = (typeof LAN_LINKS)[number]>(
  instrument: Instrument,
  options: ServeOptions<Link> = {},
): Promise<ServedInstrument<Link>> {
  const served: Served = { instrument, faults: new Faults() };
  const start: Record<LinkName, () => Promise<LinkServer>> = {
    socket: () => serveSocket(served, "127.0.0.1"),
  };
  const servers = new Map<LinkName, LinkServer>();
  const close = async () => void (await Promise.all([...servers.values()].map((server) => server.close())));
  try {
    for (const link of new Set<LinkName>(options.links ?? LAN_LINKS)) servers.set(link, await start[link]());
  } catch (error) {
    await close();
    throw error;
  }
  const resources = Object.fromEntries([...servers].map(([link, server]) => [link, server.resource]));
  return { resources: resources as Record<Link, string>, faults: served.faults, close };
}
