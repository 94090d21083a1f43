import { mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { ROOT, scratchFolder } from "../support/command.js";
import { IDENTITY, never, samples, serveLink, sha256 } from "../support/links.js";
import { replay } from "../support/replay.js";

const SAMPLE = join(ROOT, "test/fixtures/trace-1.jsonl");

async function converse(scpi) {
  const block = () => scpi.queryBlock("DATA? 40,1", never).then(sha256, (error) => error.message);
  const outcomes = [await scpi.query("*IDN?", never), await block(), await block(), await block(), await block()];
  await scpi.close();
  return outcomes;
}

test.for(["socket", "vxi11"])("a troubled conversation over %s replays to the same outcomes", async (link, context) => {
  const { faults, open } = await serveLink(context, link);
  const tracePath = join(scratchFolder(), "trace.jsonl");
  await (await open({ tracePath })).close();
  faults.inject({ kind: "pieces" }, /DATA/);
  faults.inject({ kind: "dropped" }, /DATA/);
  faults.inject({ kind: "absurd-length", declaredBytes: 7 });

  const live = await converse(await open({ tracePath }));

  const right = sha256(samples(40, 1));
  expect(live).toEqual([IDENTITY, right, expect.stringMatching(/was lost/), expect.stringMatching(/longer/), right]);
  const { scpi, unusedEvents } = replay(tracePath);
  expect(await converse(scpi)).toEqual(live);
  expect(unusedEvents).toEqual([]);
  expect(readFileSync(tracePath, "utf8").match(/pulsecal-trace/g)).toHaveLength(2);
});

test("a trace of format 1 replays, with its time-out", async () => {
  const { scpi, unusedEvents } = replay(SAMPLE);
  await expect(scpi.query("NONSENSE?", never)).rejects.toThrow(/no reply within/);
  expect(sha256(await scpi.queryBlock("DATA? 8,1", never))).toBe(sha256(samples(8, 1)));
  await scpi.close();
  expect(unusedEvents).toEqual([]);
});

test("a replay refuses another conversation, and a newer format", async () => {
  await expect(replay(SAMPLE).scpi.query("OTHER?", never)).rejects.toThrow(/goes on with .*NONSENSE.*not "OTHER/);
  const path = join(scratchFolder(), "trace.jsonl");
  writeFileSync(path, readFileSync(SAMPLE, "utf8").replace('"version":1', '"version":2'));
  expect(() => replay(path)).toThrow(/newer pulsecal/);
});

test("a trace that stops being writable costs one warning and no reply", async (context) => {
  const warn = vi.spyOn(process, "emitWarning").mockImplementation(() => {});
  const tracePath = join(scratchFolder(), "trace.jsonl");
  const scpi = await (await serveLink(context, "socket")).open({ tracePath });
  rmSync(tracePath);
  mkdirSync(tracePath);
  expect(await scpi.query("ECHO? 1", never)).toBe("1");
  expect(warn).toHaveBeenCalledOnce();
  warn.mockRestore();
});
