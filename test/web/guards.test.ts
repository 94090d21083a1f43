import { once } from "node:events";
import { existsSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { join } from "node:path";
import { expect, test } from "vitest";
import { Guard } from "../../src/web/server/guard.js";
import { rig } from "../procedures/rig.js";
import { savedCaptures, serve } from "./serving.js";

const ROUTES = [
  ["GET", "/"],
  ["GET", "/v1/page.js"],
  ["GET", "/v1/page.css"],
  ["GET", "/v1/state"],
  ["GET", "/v1/file"],
  ["PUT", "/v1/upload"],
  ["POST", "/v1/action"],
];

test("every route needs this launch's token, this server's name and its own origin", async () => {
  const [page, other] = await Promise.all([serve(), serve()]);
  const own = `127.0.0.1:${page.port}`;
  for (const [method, route] of ROUTES) {
    const status = async (options) => (await page.send(method, route, options)).status;
    for (const token of ["", other.token, page.token.slice(0, -1), `${page.token}é`]) {
      expect(await status({ query: { token } }), route).toBe(401);
    }
    for (const host of [`example.test:${page.port}`, "127.0.0.1.example.test", `example.test@${own}`]) {
      expect(await status({ headers: { host } }), `${route} ${host}`).toBe(403);
    }
    for (const origin of ["null", "http://example.test", `http://127.0.0.1:${other.port}`]) {
      expect(await status({ headers: { origin } }), `${route} ${origin}`).toBe(403);
    }
  }
  const tunnelled = await page.send("GET", "/", {
    headers: { host: "localhost:8000", origin: "http://localhost:8000" },
  });
  expect(tunnelled.status).toBe(200);
  expect(tunnelled.headers["content-security-policy"]).toMatch(/^default-src 'none'.*frame-ancestors 'none'/);
  expect(tunnelled.headers["content-security-policy"]).not.toContain("unsafe");
});

test.runIf(process.platform === "linux")("it listens on one loopback address and no other", async () => {
  const page = await serve();
  expect(JSON.parse(page.output.stdout)).toEqual({ url: `http://127.0.0.1:${page.port}/?token=${page.token}` });
  // Linux would refuse this if the page held the port on every address.
  const neighbour = createServer().listen(page.port, "127.0.0.2");
  await once(neighbour, "listening");
  neighbour.close();
});

test("told to listen elsewhere, it answers to numbers and to the name given, but to no other name", () => {
  const check = (listening, host) => () => new Guard(listening).checkSource({ headers: { host } });
  expect(check("0.0.0.0", "192.0.2.7:80")).not.toThrow();
  expect(check("Bench.test", "bench.test:80")).not.toThrow();
  expect(check("0.0.0.0", "example.test:80")).toThrow("does not answer to that name");
  expect(check("127.0.0.1", "192.0.2.7:80")).toThrow("does not answer to that name");
});

test("the ticket that a browser is started with works once", () => {
  const guard = new Guard("127.0.0.1");
  const ticket = guard.newTicket();
  expect([guard.redeems(""), guard.redeems(ticket), guard.redeems(ticket)]).toEqual([false, true, false]);
  expect(() => guard.checkToken(ticket)).toThrow("out of date");
});

test("uploads and requests are limited in size, and an upload can be neither misplaced nor replaced", async () => {
  const page = await serve();
  const put = async (name, options) => (await page.send("PUT", "/v1/upload", { query: { name }, ...options })).status;
  const drop = "0123456789abcdef";
  expect(await put(`${drop}/big.csv`, { headers: { "content-length": 512 * 2 ** 20 + 1 } })).toBe(413);
  expect(await put(`${drop}/endless.csv`, { headers: { "transfer-encoding": "chunked" } })).toBe(411);
  for (const name of [
    "a.csv",
    `${drop}/../a.csv`,
    `${drop}/..`,
    `${drop}/..\\a.csv`,
    `${drop}/NUL.csv`,
    `${drop}/a\0`,
  ]) {
    expect(await put(name), name).toBe(400);
  }
  expect(await put(`${drop}/Größe µ.csv`, { body: "1" })).toBe(200);
  expect(await put(`${drop}/Größe µ.csv`)).toBe(409);

  const tooLong = { body: undefined, headers: { "content-length": 2 ** 20 + 1 } };
  expect((await page.attempt("list", {}, tooLong)).status).toBe(413);
  expect((await page.attempt("list", {}, { body: "{" })).status).toBe(400);
  expect((await page.attempt("open", { run: 3 })).status).toBe(400);
  expect((await page.attempt("constructor")).status).toBe(404);
  expect(await page.act("list")).toEqual([]);
});

test("nothing is served from outside the runs, by name or through a link", async () => {
  const page = await serve();
  const [run, outside] = [join(page.runs, "run"), join(page.home, "outside")];
  for (const folder of [run, outside]) {
    mkdirSync(folder, { recursive: true });
    writeFileSync(
      join(folder, "bench.toml"),
      `version = 1\n[certificate]\nitem = "${folder === run ? "ours" : "private"}"\n`,
    );
  }
  writeFileSync(join(run, "notes.html"), "<script>1</script>");
  symlinkSync(outside, join(page.runs, "linked"), "junction");
  symlinkSync(outside, join(run, "inputs"), "junction");

  expect((await page.file("run", "bench.toml")).text).toContain("ours");
  expect((await page.file("run", "notes.html")).headers).toMatchObject({
    "content-type": "application/octet-stream",
    "content-disposition": expect.stringMatching(/^attachment/),
  });
  for (const [name, path] of [
    ["run", "../../outside/bench.toml"],
    ["run", join(outside, "bench.toml")],
    ["run", "inputs/bench.toml"],
    ["run", ""],
    ["linked", "bench.toml"],
    ["../outside", "bench.toml"],
    ["..", "outside/bench.toml"],
  ]) {
    expect((await page.file(name, path)).status, `${name} ${path}`).toBe(404);
  }
  expect((await page.act("list")).map(({ name, item }) => [name, item])).toEqual([["run", "ours"]]);
  expect(await page.attempt("open", { run: "run" })).toMatchObject({
    status: 403,
    text: expect.stringContaining("symbolic link"),
  });
});

test("a set-up from the page names no file but its uploads, and no library", async () => {
  const [page, bench] = await Promise.all([serve(), rig()]);
  const { table, reference, sensor } = savedCaptures(page.home);
  const scope = { resource: bench.scope.resources.socket };
  const good = { scope, reference: { antenna_factor: await page.upload("af.csv", readFileSync(table)) } };
  const before = readFileSync(table, "utf8");
  const refusals = [
    [{ reference: { antenna_factor: table } }, "not among the files dropped"],
    [{ reference: { antenna_factor: "af.csv" } }, "not among the files dropped"],
    [{ path: { sensor: ["6 dB", table] } }, "not among the files dropped"],
    [{ path: { reference: table } }, "not among the files dropped"],
    [{ scope: { ...scope, visa_library: table } }, "cannot name a VISA library"],
    [{ pulser: { visa_library: table } }, "cannot name a VISA library"],
    [{ scope: { resource: `ASRL${table}::INSTR` } }, "not a serial port"],
    [{ pulser: { resource: `ASRL${table}::INSTR`, safe: "OFF" } }, "not a serial port"],
    [{ simulator: { control: `ASRL${table}::INSTR` } }, "not a serial port"],
  ];
  for (const [change, cause] of refusals) {
    for (const name of ["measure", "saveSetup"]) {
      const reply = await page.attempt(name, { sections: { ...good, ...change } });
      expect(reply, JSON.stringify(change)).toMatchObject({ status: 400, text: expect.stringContaining(cause) });
    }
  }
  for (const [name, body] of [
    ["readTable", { sections: { reference: { antenna_factor: table } } }],
    ["calibrate", { sections: good, legs: { reference, sensor }, reading: {} }],
    ["droppedSetup", { upload: bench.benchPath }],
    ["reconstruct", { run: "any", capture: good.reference.antenna_factor, path: [table], reading: {}, save: false }],
  ]) {
    expect((await page.attempt(name, body)).text, name).toContain("not among the files dropped");
  }
  expect(readFileSync(table, "utf8")).toBe(before);
  expect(existsSync(page.runs)).toBe(false);
  expect((await page.attempt("saveSetup", { sections: good })).status).toBe(200);
});
