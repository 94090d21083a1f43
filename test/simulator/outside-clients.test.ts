// Other people's programs against the simulator's links and the test VISA library.
import { spawn } from "node:child_process";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { parseResource } from "../../drivers/resource.js";
import { run, scratchFolder } from "../support/command.js";
import {
  IDENTITY,
  never,
  openUntilTestEnds,
  samples,
  serveLink,
  serveWithPortmapper,
  sha256,
} from "../support/links.js";
import { needProgram, needPython } from "../support/needs.js";

test.for(["socket", "vxi11", "visa"])("PyVISA exchanges text and blocks over %s", async (link, context) => {
  const python = needPython(context, ["pyvisa", "pyvisa_py"], "python3-pyvisa python3-pyvisa-py");
  const { instrument, resource, visaLibrary } = await (link === "vxi11" ? serveWithPortmapper : serveLink)(
    context,
    link,
  );

  const result = await run(python, [join(import.meta.dirname, "pyvisa-client.py"), visaLibrary ?? "@py", resource]);

  expect(result).toMatchObject({ status: 0 });
  const silence = link === "socket" ? undefined : "VI_ERROR_TMO";
  expect(JSON.parse(result.stdout)).toEqual({
    identity: IDENTITY,
    sha256: sha256(samples(100_000, 5)),
    echo: "1.5",
    silence,
  });
  expect(instrument.received).toContain(`SET #3256${String.fromCharCode(...Array(256).keys())}`);
  expect(instrument.clearCount).toBe(link === "socket" ? 0 : 1);
});

test.for(["socket", "vxi11"])("lxi-tools asks and commands over %s", async (link, context) => {
  const lxi = needProgram(context, "lxi", "lxi-tools");
  const { instrument, resource } = await (link === "vxi11" ? serveWithPortmapper : serveLink)(context, link);
  const { host, port } = parseResource(resource);
  const scpi = (command) => run(lxi, ["scpi", "-t", 60, "-a", host, ...(port ? ["--raw", "-p", port] : []), command]);

  expect(await scpi("*IDN?")).toMatchObject({ status: 0, stdout: `${IDENTITY}\n` });
  expect(await scpi("FIRE")).toMatchObject({ status: 0 });
  await vi.waitFor(() => expect(instrument.received).toEqual(["*IDN?", "FIRE"]), 60_000);
});

test("our client finds VXI-11 through the portmapper that those programs accept", async (context) => {
  const { resource, open } = await serveWithPortmapper(context);
  expect(parseResource(resource).port).toBeUndefined();
  expect(await (await open()).query("*IDN?", never)).toBe(IDENTITY);
});

test("the simulator serves one end of a null-modem cable", async (context) => {
  const folder = scratchFolder();
  const ends = [join(folder, "instrument"), join(folder, "computer")];
  const cable = spawn(
    needProgram(context, "socat"),
    ends.map((end) => `pty,raw,echo=0,link=${end}`),
  );
  onTestFinished(() => cable.kill());
  await vi.waitUntil(() => ends.every((end) => existsSync(end)), 60_000);
  await serveLink(context, "serial", { serialDevice: ends[0] });

  const scpi = await openUntilTestEnds(`ASRL${ends[1]}::INSTR`);

  expect(sha256(await scpi.queryBlock("DATA? 5000,1", never))).toBe(sha256(samples(5000, 1)));
});
