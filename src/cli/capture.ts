import { constants } from "node:fs";
import { access, mkdir, stat } from "node:fs/promises";
import { dirname } from "node:path";
import { LinkError } from "../../drivers/errors.js";
import type { ChannelRecord, ChannelSettings, Scope } from "../../drivers/scope.js";
import { InputError, messageOf } from "../core/errors.js";
import { formatQuantity, parseCount, parsePositive } from "../core/quantity.js";
import { extremes } from "../formats/clipping.js";
import { csvPieces, refuseToOverwrite, writeWhole } from "../formats/write.js";
import { settingsRows } from "../report/scope-rows.js";
import { type CommonOptions, columns, defineCommand, printResult, printWarnings } from "./shared/command.js";
import { addConnection, type ConnectionFlags, withScope } from "./shared/connection.js";

interface Flags extends CommonOptions, ConnectionFlags {
  channel: string;
  out: string;
  wait: string;
  forceTrigger?: boolean;
  force?: boolean;
}

const TRANSFER_TRIES = 3;

/** Found out before the shot, not after it. */
async function requireWritable(path: string): Promise<void> {
  if ((await stat(path).catch(() => undefined))?.isDirectory()) {
    throw new InputError(`${path} is a folder; give --out the name of a file.`);
  }
  try {
    await mkdir(dirname(path), { recursive: true });
    await access(dirname(path), constants.W_OK);
  } catch (cause) {
    throw new InputError(`Cannot write ${path} (${messageOf(cause)}); choose another --out.`, { cause });
  }
}

function inputWarnings({ channel, fault, impedanceOhm }: ChannelSettings): string[] {
  if (fault === "switched off") {
    throw new InputError(`Channel ${channel} is switched off; switch it on, or choose another --channel.`);
  }
  const unterminated = `channel ${channel} is at ${formatQuantity(impedanceOhm, "Ω")}; a 50 Ω cable needs a terminator.`;
  return [...(fault ? [`channel ${channel} is ${fault}.`] : []), ...(impedanceOhm > 1000 ? [unterminated] : [])];
}

async function awaitShot(scope: Scope, waitS: number, forced: boolean, signal: AbortSignal): Promise<void> {
  await scope.arm(signal);
  if (forced) await scope.forceTrigger(signal);
  else console.error("The scope is armed. Fire the pulser.");
  if (!(await scope.waitForRecord(waitS, signal))) {
    throw new Error(
      `No trigger came within ${formatQuantity(waitS, "s")}; check the pulser and the trigger level, ` +
        "allow longer with --wait, or record without a pulse with --force-trigger.",
    );
  }
}

/** The scope still holds the record after a fault of the link. */
async function transfer(scope: Scope, channel: number, signal: AbortSignal): Promise<ChannelRecord> {
  for (let tries = 1; ; tries++) {
    try {
      return (await scope.readRecord([channel], signal))[0];
    } catch (error) {
      if (!(error instanceof LinkError) || tries === TRANSFER_TRIES) throw error;
      printWarnings([`${error.message} Reading the record again.`]);
    }
  }
}

/** Returns the function that puts the trigger mode and the run state back. Neither failing is worth a shot. */
async function rememberArming(scope: Scope, signal: AbortSignal): Promise<() => Promise<void>> {
  const warn = (error: unknown): undefined => {
    printWarnings([`the scope's trigger mode is not put back. ${messageOf(error)}`]);
  };
  const setup = await scope.saveSetup(signal, "arming").catch(warn);
  // Not under `signal`, so that it also runs after Ctrl+C.
  return async () => setup && scope.restoreSetup(setup, new AbortController().signal).catch(warn);
}

async function saveShot(scope: Scope, channel: number, path: string, signal: AbortSignal): Promise<ChannelRecord> {
  try {
    const record = await transfer(scope, channel, signal);
    const { startS, intervalS, volts } = record;
    await writeWhole(
      path,
      csvPieces(volts.length, { time_s: (i) => startS + i * intervalS, voltage_V: (i) => volts[i] }),
    );
    return record;
  } catch (cause) {
    throw new Error(`${messageOf(cause)} The scope has not been restarted, so try saving the shot on its panel.`, {
      cause,
    });
  }
}

async function capture(scope: Scope, channel: number, waitS: number, flags: Flags, signal: AbortSignal): Promise<void> {
  const settings = await scope.readSettings([channel], signal);
  const warnings = inputWarnings(settings.channels[0]);
  printWarnings(warnings);
  const restore = await rememberArming(scope, signal);
  await awaitShot(scope, waitS, flags.forceTrigger ?? false, signal).catch(async (error) => {
    await restore();
    throw error;
  });
  const { startS, intervalS, volts, clipped } = await saveShot(scope, channel, flags.out, signal);
  await restore();

  const clipping = clipped ? [`channel ${channel} is clipped; widen its range and capture again.`] : [];
  printWarnings(clipping);
  const { min, max } = extremes(volts);
  const record = { channel, points: volts.length, dt: intervalS, t0: startS, min, max, clipped };
  const about = { scope: scope.dialect, identity: scope.identity, settings, warnings: [...warnings, ...clipping] };
  const timebase = { points: volts.length, sampleRateHz: 1 / intervalS, preTriggerS: -startS };
  printResult(flags, { file: flags.out, ...record, ...about }, [
    `Wrote ${flags.out} from the ${scope.identity.model}`,
    ...columns([
      ["Signal", `${formatQuantity(min, "V")} to ${formatQuantity(max, "V")}`],
      ...settingsRows({ ...settings, timebase }),
    ]),
  ]);
}

export const command = defineCommand(
  "capture",
  "Takes one shot with the scope's present settings, and writes it as time_s,voltage_V.",
  "capture TCPIP::192.168.1.20::INSTR --channel 2 --out shot.csv",
)
  .requiredOption("--out <file>", "the CSV file to write")
  .option("--channel <n>", "the channel to read", "1")
  .option("--wait <time>", "the longest wait for the pulse", "60s")
  .option("--force-trigger", "trigger at once, without a pulse")
  .option("--force", "replace the file if it exists");

addConnection(command).action(async (resource: string, flags: Flags) => {
  const channel = parseCount(flags.channel.replace(/^C(H|HAN)?/i, ""), "--channel");
  const waitS = parsePositive(flags.wait, "s", "--wait");
  await requireWritable(flags.out);
  refuseToOverwrite([flags.out], flags.force);
  const interrupt = new AbortController();
  process.once("SIGINT", () => interrupt.abort(new Error("Interrupted.")));
  await withScope(resource, flags, interrupt.signal, (scope) =>
    capture(scope, channel, waitS, flags, interrupt.signal),
  );
});
