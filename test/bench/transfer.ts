// A 16-bit record from query to volts on loopback, against PyVISA-py with numpy. One server process serves both.
import { execFileSync, fork } from "node:child_process";
import { once } from "node:events";
import { fileURLToPath } from "node:url";
import { openScpi } from "../../drivers/open-scpi.js";
import { serveInstrument } from "../../simulator/links/serve.js";
import { Random } from "../../src/core/random.js";
import { findPython } from "../support/needs.js";

const SIZES = [
  { points: 16_384, rounds: 2001 },
  { points: 10_000_000, rounds: 5 },
];
const never = new AbortController().signal;

function curve(points) {
  const random = new Random(1);
  const codes = Int16Array.from({ length: points }, () => 2000 * random.normal());
  const header = `#9${String(2 * points).padStart(9, "0")}`;
  return Buffer.concat([Buffer.from(header), new Uint8Array(codes.buffer), Buffer.from("\n")]);
}

async function serve() {
  const curves = new Map(SIZES.map(({ points }) => [`CURVE? ${points}`, curve(points)]));
  const instrument = { handle: async (message) => curves.get(`${message}`) ?? Buffer.from("A,B,C,D\n"), clear() {} };
  // PyVISA-py can reach VXI-11 only through a portmapper, which needs root.
  const served = await serveInstrument(instrument, { portmapperHost: "127.0.11.1" }).catch(() =>
    serveInstrument(instrument),
  );
  process.on("disconnect", served.close).send(served.resources);
}

function toVolts(payload) {
  const codes = new Int16Array(payload.buffer, payload.byteOffset, payload.length / 2);
  const volts = new Float64Array(codes.length);
  for (let index = 0; index < codes.length; index++) volts[index] = codes[index] * 2 ** -14 + 0.25;
  return volts;
}

async function measure(resource, { points, rounds }) {
  const scpi = await openScpi(resource, {}, never);
  const timesS = [];
  let volts = new Float64Array();
  for (let round = 0; round <= rounds; round++) {
    const startMs = performance.now();
    volts = toVolts(await scpi.queryBlock(`CURVE? ${points}`, never));
    if (round > 0) timesS.push((performance.now() - startMs) / 1000);
  }
  await scpi.close();
  return { timeS: timesS.sort((a, b) => a - b)[rounds >> 1], sumV: volts.reduce((sum, value) => sum + value) };
}

function measurePyvisa(python, resource, { points, rounds }) {
  if (!python || resource.includes(",")) return {};
  return JSON.parse(execFileSync(python, ["test/bench/transfer.py", resource, `${points}`, `${rounds}`]));
}

async function compare() {
  const python = findPython(["numpy", "pyvisa", "pyvisa_py"]);
  if (!python) console.log("For the comparison, install python3-numpy, python3-pyvisa and python3-pyvisa-py.\n");
  const server = fork(fileURLToPath(import.meta.url), ["serve"]);
  const [resources] = await once(server, "message");
  const milliseconds = ({ timeS }) => `${Number((1000 * timeS).toPrecision(3))} ms`;
  console.log(
    "| Link | Points | pulsecal | PyVISA-py, usual call | PyVISA-py, tuned |\n| --- | --- | --- | --- | --- |",
  );
  for (const size of SIZES) {
    for (const [link, resource] of Object.entries(resources)) {
      const ours = await measure(resource, size);
      const { usual, tuned } = measurePyvisa(python, resource, size);
      const cells = [usual, tuned].map((theirs) => {
        if (theirs && theirs.sumV !== ours.sumV) throw new Error(`The volts differ over ${link}.`);
        return theirs ? `${milliseconds(theirs)} (${(theirs.timeS / ours.timeS).toFixed(1)}×)` : "–";
      });
      console.log(`| ${link} | ${size.points} | ${milliseconds(ours)} | ${cells.join(" | ")} |`);
    }
  }
  server.disconnect();
}

await (process.argv[2] === "serve" ? serve() : compare());
