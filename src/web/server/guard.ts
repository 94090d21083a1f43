// Who may speak to the server. The page can fire a pulser, so every request passes through here first.
import { randomBytes, timingSafeEqual } from "node:crypto";
import type { IncomingMessage } from "node:http";
import { isIP } from "node:net";
import { hostname } from "node:os";
import { Refusal } from "./refusal.js";

export const isLoopback = (host: string): boolean => /^(localhost|127(\.\d+){3}|::1)$/i.test(host);

const newSecret = (): string => randomBytes(24).toString("base64url");

function isSame(offered: string, secret: string): boolean {
  const [a, b] = [Buffer.from(offered), Buffer.from(secret)];
  return a.length === b.length && timingSafeEqual(a, b);
}

export class Guard {
  readonly token = newSecret();
  readonly #host: string;
  #ticket?: string;

  constructor(host: string) {
    this.#host = host.toLowerCase();
  }

  /** Stands for the token once. A browser's command line can be read by other users, so the token stays off it. */
  newTicket(): string {
    this.#ticket = newSecret();
    return this.#ticket;
  }

  redeems(offered: string): boolean {
    if (this.#ticket === undefined || !isSame(offered, this.#ticket)) return false;
    this.#ticket = undefined;
    return true;
  }

  checkSource({ headers: { host = "", origin } }: IncomingMessage): void {
    // The port is left free, since a tunnel may change it.
    const name = /^(?:\[([\da-f:.]+)\]|([\w.-]+))(?::\d+)?$/.exec(host.toLowerCase());
    if (!name || !this.#answersTo(name[1] ?? name[2])) {
      throw new Refusal(403, "This server does not answer to that name; use the address that pulsecal printed.");
    }
    if (origin !== undefined && origin !== `http://${host}`) {
      throw new Refusal(403, "Requests from other sites are refused.");
    }
  }

  checkToken(offered: string): void {
    if (isSame(offered, this.token)) return;
    throw new Refusal(401, "The token is missing or out of date; open the whole address that pulsecal printed.");
  }

  /** Another site can point its own name at this machine, but not a number. */
  #answersTo(name: string): boolean {
    if (isLoopback(name)) return true;
    return !isLoopback(this.#host) && (isIP(name) !== 0 || name === this.#host || name === hostname().toLowerCase());
  }
}
