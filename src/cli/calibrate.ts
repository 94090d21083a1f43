import { InputError } from "../core/errors.js";
import type { CalibrationRecord } from "../formats/calibration-file.js";
import { recordOfCaptures } from "../formats/captures-record.js";
import { withChanges } from "../formats/recipe-load.js";
import { defineCommand } from "./shared/command.js";
import { addDeliveryFlags, type DeliveryFlags, deliver } from "./shared/deliver.js";
import {
  addCaptureFlags,
  addTableFlags,
  type CaptureFlags,
  captureOptionsFrom,
  type TableFlags,
} from "./shared/reading.js";
import { addRecipeFlags, changesFrom, nameOfFlag } from "./shared/recipe-flags.js";

type Flags = DeliveryFlags &
  CaptureFlags &
  TableFlags & { reference?: string[]; sensor?: string[]; closing?: string[]; monitorChannel?: string };

export const command = defineCommand(
  "calibrate",
  "Works out a sensor's transfer function from saved captures, or from a measured run again.",
  "calibrate --antenna-factor bicone.csv --reference u0/ --sensor u1/ --antenna-factor-uncertainty 1 --out result",
  "calibrate pulsecal-runs/monday --gate-after 150ns --out regated",
)
  .argument("[run]", "a run's folder; the flags then change what it was measured with")
  .option("--reference <file...>", "the reference's captures: files, folders or wildcards")
  .option("--sensor <file...>", "the sensor's")
  .option("--closing <file...>", "the reference's again, from after the sensor's, to measure drift")
  .option("--monitor-channel <name>", "the channel of each capture that holds a fixed monitor probe");

addTableFlags(addCaptureFlags(addRecipeFlags(addDeliveryFlags(command)))).action(
  (_run: string | undefined, flags: Flags) => deliver(flags, () => fromCaptures(flags)),
);

async function fromCaptures(flags: Flags): Promise<CalibrationRecord> {
  if (!flags.reference || !flags.sensor)
    throw new InputError("Give both --reference and --sensor with their captures, or a run's folder.");
  const recipe = withChanges({ reference: {} }, changesFrom({ ...flags }));
  const captures = { legs: flags, options: captureOptionsFrom(flags), monitorChannel: flags.monitorChannel };
  return recordOfCaptures(recipe, captures, nameOfFlag);
}
