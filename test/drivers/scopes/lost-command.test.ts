// A connection can die with a command still in it, and be replaced before the next exchange notices.
import { expect, test } from "vitest";
import { LinkError } from "../../../drivers/errors.js";
import { DIALECT_NAMES, scopeOn } from "../../../drivers/scopes/open.js";
import { ScpiSession } from "../../../drivers/scpi-session.js";
import { signal, simulatedScope, takeShot } from "../../support/scopes.js";

/** The first command that matches `wire.loses` goes down with its connection. */
async function overLossyWire(name) {
  const { instrument, pulser } = simulatedScope(name);
  const wire = { pulser, loses: undefined };
  async function connect() {
    const replies = [];
    return {
      marksEnd: true,
      lost: false,
      async write(bytes) {
        this.lost = wire.loses?.test(`${bytes}`) ?? false;
        if (this.lost) wire.loses = undefined;
        else replies.push((await instrument.handle(bytes.subarray(0, -1))) ?? []);
      },
      read: async () => ({ bytes: Buffer.from(replies.shift()), end: true }),
      close: async () => {},
    };
  }
  return Object.assign(wire, { scope: await scopeOn(new ScpiSession(name, connect, 60), name, signal) });
}

test.each(DIALECT_NAMES)("%s: a lost command to arm or to select a transfer is an error", async (name) => {
  const wire = await overLossyWire(name);
  const shoot = () => takeShot(wire.scope, () => wire.pulser.fire());
  await shoot();

  wire.loses = /ACQ:STATE 1|SING/;
  await expect(wire.scope.arm(signal)).rejects.toThrow(LinkError);
  const records = await shoot();
  wire.loses = /DATA:SOURCE|WAV:SOUR|FORM REAL|WFSU/;
  await expect(wire.scope.readRecord([1], signal)).rejects.toThrow(/a command may have been lost/);

  expect(await wire.scope.readRecord([1], signal)).toEqual(records);
});
