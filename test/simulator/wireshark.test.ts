// Wireshark's dissectors read what our clients and servers say to each other.
import { writeFileSync } from "node:fs";
import { connect } from "node:net";
import { join } from "node:path";
import { expect, test } from "vitest";
import { parseResource } from "../../drivers/resource.js";
import { run, scratchFolder } from "../support/command.js";
import { never, openUntilTestEnds, serveLink } from "../support/links.js";
import { needProgram } from "../support/needs.js";
import { bytes, listenOnLoopback } from "../support/peer.js";

const USUAL_PORTS = { vxi11: 958, hislip: 4880, vicp: 1861 };

const READINGS = [
  /Create_LinkParms.*\n.*\n.*Lock Device: No\n.*Lock Timeout: 0\n.*Device Name: inst0/,
  /Create_LinkResp.*No Error.*\n(.*\n){3}.*Maximum Receive Size: 65536/,
  /Device_WriteParms.*\n.*\n.*I\/O Timeout: 60000\n.*Lock Timeout: 0\n.*\(END\)/,
  /Device_ReadParms.*\n.*\n.*Size: 1048576\n.*I\/O Timeout: 60000\n.*Lock Timeout: 0/,
  /Device_GenericParms.*\n(.*\n)*?.*Lock Timeout: 0\n.*I\/O Timeout: 60000/,
  "Reason: 0x00000004 (END)",
  "DEVICE_CLEAR",
  "DESTROY_LINK",
  /, Initialize\n(.*\n){4}.*Client version: 0x0100\n(.*\n){2}.*Data: hislip0/,
  /InitializeResponse, Prefer Synchronized\n(.*\n){4}.*Server version: 0x0100\n.*SessionID: 0x0001/,
  /\(Asynchron\), AsyncInitialize\n(.*\n){4}.*SessionID: 0x0001/,
  /AsyncMaximumMessageSizeResponse\n(.*\n){5}.*Max Message Size: 65536/,
  /DataEnd, MessageId: 0xffffff02\n(.*\n){2}.*RMT was delivered.*\n(.*\n){3}.*Data: \*IDN\?/,
  /, AsyncDeviceClear\n.*, AsyncDeviceClearAcknowledge\n.*, DeviceClearComplete\n.*, DeviceClearAcknowledge\n/s,
  /VICP\n.*Operation: 0x81\n.*version: 1\n.*Sequence number: 2\n.*\n.*Data length: 4\n.*Data: 312e350a/,
];

/** One record of a pcap file: an IPv4 packet with TCP data and no checksums. */
function packet(fromPort, toPort, sequence, data) {
  const ip = bytes(0x4500_0000 + 40 + data.length, 0, 0x4006_0000, 0x7f00_0001, 0x7f00_0001);
  const tcp = bytes(fromPort * 0x10000 + toPort, sequence, 0, 0x5008_ffff, 0);
  return bytes(0, 0, 40 + data.length, 40 + data.length, ip, tcp, data);
}

/** A query, a dropped connection, and a query after the device clear. */
async function capture(context, link, packets) {
  const { faults, resource } = await serveLink(context, link);
  const { port } = parseResource(resource);
  const relayPort = await listenOnLoopback((client, index) => {
    const server = connect({ port, host: "127.0.0.1", noDelay: true }).on("error", () => {});
    const ports = [50_000 + index, USUAL_PORTS[link]];
    for (const [from, to, ends] of [
      [client, server, ports],
      [server, client, ports.toReversed()],
    ]) {
      from.on("data", (data) => packets.push(packet(...ends, from.bytesRead - data.length, data))).pipe(to);
    }
  });
  const scpi = await openUntilTestEnds(resource.replace(`,${port}`, `,${relayPort}`));
  await scpi.query("*IDN?", never);
  faults.inject({ kind: "dropped" });
  await expect(scpi.query("ECHO? lost", never)).rejects.toThrow(/was lost/);
  await scpi.query("ECHO? 1.5", never);
  await scpi.close();
}

test("Wireshark understands both sides of VXI-11, HiSLIP and VICP", async (context) => {
  const tshark = needProgram(context, "tshark");
  const packets = [];
  for (const link of Object.keys(USUAL_PORTS)) await capture(context, link, packets);
  const path = join(scratchFolder(), "links.pcap");
  const rawIp = 101;
  writeFileSync(path, bytes(0xa1b2_c3d4, 0x0002_0004, 0, 0, 0xffff, rawIp, ...packets));

  const { stdout } = await run(tshark, ["-n", "-r", path, "-O", "rpc,vxi11_core,hislip,vicp"]);

  expect(stdout).not.toMatch(/malformed|expert info/i);
  for (const reading of READINGS) expect(stdout).toMatch(reading);
});
