import { type Field, reconstruct } from "../core/field/reconstruct.js";
import { formatQuantity } from "../core/quantity.js";
import { formatBand } from "../core/units.js";
import { fieldCsv } from "../formats/calibration-csv.js";
import { readCalibration } from "../formats/calibration-read.js";
import { Reading } from "../formats/recipe-load.js";
import { refuseToOverwrite, writeWhole } from "../formats/write.js";
import { columns, defineCommand, printNotes, printResult, printWarnings } from "./shared/command.js";
import {
  addFieldFlags,
  calibrationWarnings,
  type FieldFlags,
  fieldOptionsFrom,
  readOneShot,
} from "./shared/field-flags.js";

export const command = defineCommand(
  "reconstruct",
  "Turns a capture from a calibrated sensor into the field, with its uncertainty.",
  "reconstruct result/calibration.json shot.csv --out field.csv",
  "reconstruct result/calibration.json hemp.trc --extend derivative --sensor-path 40dB --out hemp.csv",
)
  .argument("<calibration>", "calibration.json, or its folder")
  .argument("<capture>", "the sensor's capture")
  .requiredOption("--out <file>", "the CSV file to write")
  .option("--force", "replace that file");

addFieldFlags(command).action(
  async (calibration: string, capture: string, flags: FieldFlags & { out: string; force?: boolean }) => {
    refuseToOverwrite([flags.out], flags.force);
    const record = readCalibration(calibration);
    const reading = new Reading();
    const options = await fieldOptionsFrom(flags, reading);
    const field = reconstruct(record.calibration, await readOneShot(capture, flags, reading), options);
    await writeWhole(flags.out, fieldCsv(field));

    const notStated = [
      ...record.calibration.notStated,
      ...(flags.voltageUncertainty === undefined ? ["Voltage of this capture"] : []),
    ];
    const warnings = [...calibrationWarnings(record, flags), ...reading.warnings, ...field.warnings];
    printNotes(reading.notes);
    printWarnings(warnings);
    const { band, model, parameters, outOfBand } = field;
    printResult(
      flags,
      {
        file: flags.out,
        simulated: record.provenance.simulated,
        band,
        model,
        ...parameters,
        outOfBand,
        notStated,
        warnings,
      },
      [
        ...describe(field),
        ...(notStated.length > 0 ? [`  Not stated, so not included: ${notStated.join("; ")}.`] : []),
        "",
        `Wrote ${flags.out}`,
      ],
    );
  },
);

function describe({ band, model, parameters }: Field): string[] {
  const { norms } = parameters;
  const field = (valueVPerM: number, u95VPerM: number): string =>
    `${formatQuantity(valueVPerM, "V/m")} ± ${formatQuantity(u95VPerM, "V/m", 2)} (95 %)`;
  const time = (valueS: number | undefined): string =>
    valueS === undefined ? "not in the record" : formatQuantity(valueS, "s", 3);
  return columns([
    [
      "Field",
      model
        ? `the whole pulse, resting on the ${model} model outside ${formatBand(band)}`
        : `within ${formatBand(band)}`,
    ],
    ["Peak", `${field(parameters.peakVPerM, parameters.u95PeakVPerM)} at ${formatQuantity(parameters.peakTimeS, "s")}`],
    ["Peak to peak", field(parameters.peakToPeakVPerM, parameters.u95PeakToPeakVPerM)],
    ["Rise, 10–90 %", time(parameters.riseS)],
    ["Width at half maximum", time(parameters.widthS)],
    ["N1, peak", `${norms.peakVPerM.toExponential(3)} V/m`],
    ["N2, peak derivative", `${norms.peakDerivativeVPerMS.toExponential(3)} V/(m·s)`],
    ["N3, peak impulse", `${norms.peakImpulseVSPerM.toExponential(3)} V·s/m`],
    ["N4, rectified impulse", `${norms.rectifiedImpulseVSPerM.toExponential(3)} V·s/m`],
    ["N5, root action", `${norms.rootActionVRootSPerM.toExponential(3)} V·√s/m`],
  ]);
}
