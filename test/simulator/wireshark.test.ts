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

/** Each is what Wireshark must say of one message. */
const READINGS = [
  ["Create_LinkParms", "Lock Device: No", "Lock Timeout: 0", "Device Name: inst0"],
  ["Create_LinkResp", "No Error", "Maximum Receive Size: 65536"],
  ["Device_WriteParms", "I/O Timeout: 60000", "Lock Timeout: 0", "Set EOI: True"],
  ["Device_ReadParms", "Size: 1048576", "I/O Timeout: 60000", "Lock Timeout: 0"],
  ["Device_ReadResp", "Reason: 0x00000004 (END)"],
  // Wireshark 4.0 names the two time-outs of this call the other way round from PyVISA-py and libsigrok.
  ["DEVICE_CLEAR", "Device_GenericParms", "Link ID: 1"],
  ["DESTROY_LINK", "Link ID: 1"],
  ["Type: Initialize (", "Client version: 0x0100", "Data: hislip0"],
  ["InitializeResponse", "Prefer Synchronized", "Server version: 0x0100", "SessionID: 0x0001"],
  ["Type: AsyncInitialize (", "SessionID: 0x0001"],
  ["Type: AsyncMaximumMessageSize (", "Max Message Size: 1048576"],
  ["AsyncMaximumMessageSizeResponse", "Max Message Size: 65536"],
  ["DataEnd", "MessageID: 0xffffff00", "RMT was not delivered", "Data: *IDN?"],
  ["DataEnd", "MessageID: 0xffffff02", "RMT was delivered", "Data: *IDN?"],
  ["DataEnd", "MessageID: 0xffffff02", "Data: 1.5"],
  ["Type: AsyncDeviceClear (", "Asynchronous Channel"],
  ["Type: AsyncDeviceClearAcknowledge", "Asynchronous Channel"],
  ["Type: DeviceClearComplete", "Synchronous Channel"],
  ["Type: DeviceClearAcknowledge", "Synchronous Channel", "Synchronized mode"],
  ["LeCroy VICP", "Operation: 0x81", "Protocol version: 1", "Sequence number: 2", "Data: 312e350a"],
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

  expect(stdout).not.toMatch(/malformed/i);
  const messages = stdout.split(/\n(?=\S)/);
  const isRead = (reading) => messages.some((message) => reading.every((part) => message.includes(part)));
  expect(READINGS.filter((reading) => !isRead(reading))).toEqual([]);
});
