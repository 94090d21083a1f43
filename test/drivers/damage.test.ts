// Damaged bytes against every parser of the links, on both sides.
import { connect } from "node:net";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { LinkError } from "../../drivers/errors.js";
import { openScpi } from "../../drivers/open-scpi.js";
import { parseResource } from "../../drivers/resource.js";
import { Deadline } from "../../drivers/scpi-deadline.js";
import { ReplyReader } from "../../drivers/scpi-reader.js";
import { MessageSplitter } from "../../simulator/links/messages.js";
import { asBlock, never, serveLink } from "../support/links.js";
import { bytes, listenOnLoopback } from "../support/peer.js";

const awkwardByte = fc.oneof(fc.constantFrom(0, 0x0a, 0x0d, 0x23, 0x30, 0x39, 0x80, 0xff), fc.nat(255));
const someBytes = (maxLength) => fc.array(awkwardByte, { maxLength }).map(Buffer.from);
const cuts = fc.array(fc.nat(), { maxLength: 6 });
const damage = fc.record({ at: fc.nat(400), removed: fc.nat(3), added: someBytes(3) });

function cut(whole, places) {
  const ends = [...places.map((place) => place % (whole.length + 1)), whole.length].sort((a, b) => a - b);
  return ends.map((end, index) => whole.subarray(ends[index - 1] ?? 0, end));
}

const spoil = (whole, { at, removed, added }) => bytes(whole.subarray(0, at), added, whole.subarray(at + removed));

function orLinkError(error) {
  expect(error).toBeInstanceOf(LinkError);
  return error;
}

describe("replies", () => {
  async function read(method, pieces, marksEnd) {
    const left = [...pieces];
    const transport = {
      marksEnd,
      async read() {
        if (left.length === 0) throw new LinkError("no more");
        return { bytes: left.shift(), end: marksEnd && left.length === 0 };
      },
    };
    const deadline = new Deadline(60, []);
    const outcome = await new ReplyReader(transport)[method](deadline).catch(orLinkError);
    deadline.dispose();
    return outcome;
  }
  const holds = (...parts) => fc.assert(fc.asyncProperty(...parts), { numRuns: 500 });

  test("a whole block is read however it is cut", () =>
    holds(someBytes(60), cuts, fc.boolean(), async (payload, places, marksEnd) => {
      const pieces = cut(asBlock(payload), places).filter((piece) => marksEnd || piece.length > 0);
      expect(await read("readBlock", pieces, marksEnd)).toEqual(new Uint8Array(payload));
    }));

  test("a block that lost any of its samples is refused", () =>
    holds(someBytes(60), fc.nat(), fc.nat(3), fc.boolean(), async (start, place, extra, marksEnd) => {
      const payload = bytes(start, "abcd");
      const damaged = spoil(asBlock(payload), { at: 11 + (place % (start.length + 1)), removed: 1 + extra, added: [] });
      expect(await read("readBlock", [damaged], marksEnd)).toBeInstanceOf(LinkError);
    }));

  test("any damage gives a LinkError, a line, or exactly the bytes that the header counts", () =>
    holds(someBytes(20), damage, cuts, fc.boolean(), async (payload, harm, places, marksEnd) => {
      const damaged = spoil(asBlock(payload), { ...harm, at: harm.at % 14 });
      for (const method of ["readText", "skipLine"]) await read(method, cut(damaged, places), marksEnd);
      const outcome = await read("readBlock", cut(damaged, places), marksEnd);
      if (!(outcome instanceof Uint8Array)) return;
      const [, digitCount, rest] = /#(.)(.*)/s.exec(damaged.toString("latin1"));
      const width = Number.parseInt(digitCount, 16);
      const counted = width === 0 ? rest.slice(0, -1) : rest.slice(width, width + Number(rest.slice(0, width)));
      expect(Buffer.from(outcome).toString("latin1")).toBe(counted);
    }));
});

test("the simulator finds the same messages however they are cut, with line feeds inside blocks", () => {
  const message = fc.oneof(
    fc.constantFrom("*IDN?", "MASK #H1F", `LABEL "#12"`, "VBS 'a = \"#9\"'").map(bytes),
    someBytes(30).map((payload) => bytes("SET ", asBlock(payload).subarray(0, -1))),
  );
  const check = (messages, terminator, places) => {
    const splitter = new MessageSplitter();
    const pieces = cut(bytes(...messages.flatMap((text) => [text, terminator])), places);
    expect(pieces.flatMap((piece) => splitter.push(piece))).toEqual(messages);
  };
  fc.assert(fc.property(fc.array(message), fc.constantFrom("\n", "\r\n"), cuts, check));
});

describe.each(["vxi11", "hislip", "vicp"])("%s packets", (link) => {
  async function converse(resource, timeoutS) {
    const scpi = await openScpi(resource, { timeoutS }, never);
    return scpi.queryBlock("DATA? 20,1", never).finally(() => scpi.close());
  }

  /** Passes a conversation through, spoiling one direction, and hangs up once the damage has been delivered. */
  async function spoilingRelay(resource, towards) {
    const { port } = parseResource(resource);
    const relay = { harm: undefined, struckCount: 0 };
    const relayPort = await listenOnLoopback((client) => {
      const server = connect({ port, host: "127.0.0.1", noDelay: true }).on("error", () => {});
      const [from, to] = towards === "client" ? [server, client] : [client, server];
      const harm = { ...relay.harm };
      to.pipe(from);
      from.on("end", () => to.end());
      client.on("close", () => server.end());
      from.on("data", (data) => {
        if (harm.at >= data.length) to.write(data);
        else if (harm.at >= 0) to.end(spoil(data, harm), () => relay.struckCount++);
        harm.at -= data.length;
      });
    });
    return Object.assign(relay, { resource: resource.replace(`,${port}`, `,${relayPort}`) });
  }

  test.for(["client", "server"])(
    "that reach the %s damaged end in a LinkError, and harm no later client",
    async (towards, context) => {
      const { resource } = await serveLink(context, link);
      const relay = await spoilingRelay(resource, towards);
      const conversationBytes = { vxi11: 400, hislip: 110, vicp: 50 }[link];
      const check = async (harm) => {
        relay.harm = { ...harm, at: harm.at % conversationBytes };
        const outcome = await converse(relay.resource, 0.2).catch(orLinkError);
        if (towards === "client" && !(outcome instanceof LinkError)) expect(outcome).toHaveLength(20);
      };
      await fc.assert(fc.asyncProperty(damage, check), { numRuns: 60 });
      expect(relay.struckCount).toBeGreaterThan(0);
      expect(await converse(resource, 60)).toHaveLength(20);
    },
  );
});
