// The built command with its page, and a plain client that sends exactly what it is told.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { request } from "node:http";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { expect, onTestFinished } from "vitest";
import { Random } from "../../src/core/random.js";
import { CLI, scratchFolder } from "../support/command.js";
import { ANTENNA, BURST, chain, csvOf, IMPULSE, MONOPOLE, recorder, TABLE, tableCsvOf } from "../support/scene.js";

export const PATIENCE = { timeout: 60_000 };

function clientOf(url) {
  const { hostname, port, searchParams } = new URL(url);
  const token = searchParams.get("token");

  function send(method, route, { query = {}, headers = {}, body } = {}) {
    const path = `${route}?${new URLSearchParams({ token, ...query })}`;
    return new Promise((resolve, reject) => {
      request({ hostname, port, method, path, headers, agent: false }, async (response) =>
        resolve({ status: response.statusCode, headers: response.headers, text: await text(response) }),
      )
        .on("error", reject)
        .end(body);
    });
  }
  const attempt = (name, body = {}, options = {}) =>
    send("POST", "/v1/action", { body: JSON.stringify(body), ...options, query: { name, ...options.query } });
  const value = ({ status, text }) => (status === 200 ? JSON.parse(text) : expect.fail(`${status}: ${text}`));

  return {
    url,
    token,
    port: Number(port),
    send,
    attempt,
    act: async (name, body) => value(await attempt(name, body)),
    file: (run, path) => send("GET", "/v1/file", { query: { run, path } }),
    async upload(name, body, drop = "0123456789abcdef") {
      value(await send("PUT", "/v1/upload", { query: { name: `${drop}/${name}` }, body }));
      return `${drop}/${name}`;
    },
    /** The run, once `isReached` holds for it. */
    async until(isReached) {
      for (let after = -1; ; ) {
        const { version, run } = value(await send("GET", "/v1/state", { query: { after } }));
        if (run && isReached(run)) return run;
        after = version;
      }
    },
  };
}

/** Starts a program that prints the page's address. Its standard input stays open and silent. */
export async function withPage(program, args, home) {
  const child = spawn(program, args, { cwd: home });
  const exited = once(child, "close").then(([status]) => status);
  onTestFinished(async () => {
    child.kill();
    await exited;
  });
  const output = { stdout: "", stderr: "" };
  for (const stream of ["stdout", "stderr"]) {
    child[stream].setEncoding("utf8").on("data", (piece) => {
      output[stream] += piece;
    });
  }
  const address = () => /(http:[^\s"]+)[\s"]/.exec(output.stdout + output.stderr)?.[1];
  await expect.poll(address, PATIENCE).toBeDefined();
  return { ...clientOf(address()), child, exited, output, home, runs: join(home, "pulsecal-runs") };
}

export const command = (args, home = scratchFolder()) => withPage(process.execPath, [CLI, ...args], home);
export const serve = (home) => command(["serve", "--json"], home);

/** A table, captures of the 51.41 /m monopole's calibration, and its capture of a 10 V/m burst, all in closed form. */
export function savedCaptures(folder = scratchFolder()) {
  const random = new Random(7);
  const write = (name, content) => {
    writeFileSync(join(folder, name), content);
    return join(folder, name);
  };
  const leg = (name, response) =>
    [1, 2].map((n) => write(`${name}-${n}.csv`, csvOf(recorder(chain(IMPULSE, response))({ random, noise: 1e-3 }))));
  return {
    table: write("af.csv", tableCsvOf(TABLE)),
    reference: leg("u0", ANTENNA),
    sensor: leg("u1", MONOPOLE),
    burst: write("burst.csv", csvOf(recorder(chain(BURST, MONOPOLE))({ random, noise: 1e-3 }))),
  };
}
