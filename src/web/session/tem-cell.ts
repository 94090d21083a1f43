// The end of a demo: the sensor and a standard monopole see one pulse in a simulated TEM cell.
import { InstrumentError } from "../../../drivers/errors.js";
import type { ChannelRecord, ChannelRequest, Scope } from "../../../drivers/scope.js";
import { openScope } from "../../../drivers/scopes/open.js";
import { fitted } from "../../../procedures/signal-search.js";
import { signatureOf } from "../../../procedures/signature.js";
import { MONOPOLE_FACTOR_PER_M } from "../../../simulator/bench/antennas.js";
import { MAST_CHANNEL, MONITOR_CHANNEL } from "../../../simulator/bench/bench.js";
import type { Simulator } from "../../../simulator/bench/serve.js";
import type { RunWriter } from "../../runs/writer.js";

const CHANNELS = [MAST_CHANNEL, MONITOR_CHANNEL];
/** The first holds any simulated antenna's answer to the cell, and the second the standard's 0.2 V. */
const FIRST_RANGES_V = [6, 0.6];
const TRIGGER = { channel: MONITOR_CHANNEL, levelV: 0.1, slope: "rising" } as const;
const STANDARD_UNCERTAINTY_DB = 0.5;
const PATIENCE_S = 30;

async function capture(scope: Scope, signal: AbortSignal): Promise<ChannelRecord[]> {
  await scope.arm(signal);
  if (!(await scope.waitForRecord(PATIENCE_S, signal))) throw new InstrumentError("The TEM cell gave no pulse.");
  const records = await scope.readRecord(CHANNELS, signal);
  if (records.some(({ clipped }) => clipped)) throw new InstrumentError("A capture in the TEM cell is clipped.");
  return records;
}

export async function compareInTemCell(simulator: Simulator, writer: RunWriter): Promise<void> {
  const { signal } = new AbortController();
  Object.assign(simulator.bench, { mounted: simulator.sensor, inTemCell: true });
  const scope = await openScope(simulator.scope.resources.socket, {}, signal);
  try {
    const channels = CHANNELS.map(
      (channel, index): ChannelRequest => ({
        channel,
        rangeV: FIRST_RANGES_V[index],
        offsetV: 0,
        impedanceOhm: 50,
        probeFactor: 1,
      }),
    );
    await scope.configure({ channels, timebase: writer.run.bench.scope.timebase, trigger: TRIGGER }, signal);
    const rough = await capture(scope, signal);
    await scope.configure(
      { channels: channels.map((input, index) => fitted(input, signatureOf(rough[index]))) },
      signal,
    );
    const [sensor, standard] = await capture(scope, signal);
    await writer.append({
      kind: "compared",
      sensor: await writer.storeCapture("verification/sensor.csv", [sensor]),
      standard: await writer.storeCapture("verification/standard.csv", [standard]),
      transferFactorPerM: MONOPOLE_FACTOR_PER_M,
      uncertaintyDb: STANDARD_UNCERTAINTY_DB,
    });
  } finally {
    await scope.close();
  }
}
