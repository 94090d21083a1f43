// The field that caused a capture, with its uncertainty.
import { InputError } from "../errors.js";
import { quietNoise } from "../legs/noise.js";
import { findPulse, notFinite } from "../legs/quiet.js";
import { formatQuantity } from "../quantity.js";
import type { PathElement } from "../reference/path.js";
import type { SensorModel } from "../sensor-model.js";
import { advance, multiply } from "../spectrum.js";
import { median } from "../statistics.js";
import { coverageFactor, type VarianceSum } from "../uncertainty/coverage.js";
import type { ErrorModel } from "../uncertainty/model.js";
import { Propagation } from "../uncertainty/propagate.js";
import { gainError, parseStated, type StatedFigure } from "../uncertainty/stated.js";
import { type Band, formatBand } from "../units.js";
import type { Waveform } from "../waveform.js";
import { Blocks } from "./blocks.js";
import { bandChain, type Capture, type Chain, modelChain } from "./chain.js";
import { type OutOfBand, outOfBand, outOfBandWarnings } from "./out-of-band.js";
import { type PulseParameters, pulseParameters } from "./pulse-parameters.js";
import { removePath } from "./remove-path.js";

export interface ReconstructOptions {
  /** Continues the calibration beyond its band by this model of the sensor. */
  extend?: SensorModel;
  /** What lay between the sensor and the scope for this capture. */
  path?: PathElement[];
  /** Of this capture's voltage scale. Bare, it is a standard uncertainty in dB. */
  voltageUncertainty?: StatedFigure;
}

/** On the capture's own time axis. */
export interface Field {
  startS: number;
  intervalS: number;
  valuesVPerM: Float64Array;
  u95VPerM: Float64Array;
  /** The calibrated band. With no `model`, the field is the part of the pulse within it. */
  band: Band;
  /** Present when the field outside the band rests on a model of the sensor. */
  model?: SensorModel;
  parameters: PulseParameters & { u95PeakVPerM: number; u95PeakToPeakVPerM: number };
  outOfBand: OutOfBand;
  warnings: string[];
}

/** A block that stays within this many standard deviations of its noise holds no field for the calibration's errors to act on. */
const NOISE_CREST = 6;

export function reconstruct(calibration: ErrorModel, waveform: Waveform, options: ReconstructOptions = {}): Field {
  const { transfer, combine } = calibration;
  const { startS, intervalS } = waveform;
  const voltage = options.voltageUncertainty;
  const ofScale =
    voltage === undefined
      ? []
      : [gainError("Voltage", parseStated(voltage, "The voltage uncertainty"), transfer, combine)];
  const model = { transfer, combine, errors: [...calibration.errors, ...ofScale] };
  const { capture, warnings } = prepare(waveform, model, options);
  const blocks = new Blocks(capture.volts.length, intervalS, 1 / transfer.stepHz);
  const chain = options.extend ? modelChain(model, options.extend, capture, blocks) : bandChain(model, capture, blocks);
  const propagation = new Propagation(chain.inBand.model, blocks.stepHz, blocks.size, chain.filter.length / 2);

  /** Joins the calibration's errors in the band, at one of their points, to those of the whole scale and to the noise. */
  const expanded = (inBand: VarianceSum, point: number, valueVPerM: number, noiseVariance: number): number => {
    const square = valueVPerM * valueVPerM;
    const variance = inBand.variances[point] + square * chain.scale.variances[0] + noiseVariance;
    const doubt = inBand.doubts[point] + square * square * chain.scale.doubts[0];
    return coverageFactor(doubt / variance ** 2) * Math.sqrt(variance);
  };

  const u95VPerM = new Float64Array(capture.volts.length);
  const valuesVPerM = blocks.convolve(chain.input, chain.filter, (spectrum, from, output) => {
    if (!Number.isFinite(spectrum[0])) throw notFinite("The capture");
    const noiseVPerM = Math.sqrt(chain.noiseVarianceAt(from));
    if (!options.extend && staysWithin(output, NOISE_CREST * noiseVPerM)) {
      u95VPerM.fill(coverageFactor(0) * noiseVPerM, from, from + output.length);
      return;
    }
    const inBand = propagation.atFullRate(propagation.variancesOf(multiply(spectrum, chain.inBand.filter)));
    for (let i = 0; i < output.length; i++) {
      output[i] += chain.direct * chain.input[from + i];
      u95VPerM[from + i] = expanded(inBand, blocks.guard + i, output[i], chain.noiseVarianceAt(from + i));
    }
  });

  const { parameters, highest, lowest } = pulseParameters(valuesVPerM, startS, intervalS);
  // The errors of the two extremes are correlated, so it is their difference that is propagated.
  const [atHighest, atLowest] = [highest, lowest].map((position) => spectrumAt(position, chain, blocks));
  const ofDifference = propagation.variancesOf(atHighest.map((value, i) => value - atLowest[i]));
  const noiseOfDifference = chain.noiseVarianceAt(highest) + chain.noiseVarianceAt(lowest);
  const outside = outOfBand(capture, transfer);
  return {
    startS,
    intervalS,
    valuesVPerM,
    u95VPerM,
    band: transfer.band,
    ...(options.extend && { model: options.extend }),
    parameters: {
      ...parameters,
      u95PeakVPerM: u95VPerM[Math.round((parameters.peakTimeS - startS) / intervalS)],
      u95PeakToPeakVPerM: expanded(ofDifference, 0, parameters.peakToPeakVPerM, noiseOfDifference),
    },
    outOfBand: outside,
    warnings: [...warnings, ...chain.warnings, ...(options.extend ? [] : outOfBandWarnings(outside, transfer))],
  };
}

function prepare(
  waveform: Waveform,
  { transfer }: ErrorModel,
  { path = [] }: ReconstructOptions,
): { capture: Capture; warnings: string[] } {
  const given = findPulse(waveform, "The capture");
  const nyquistHz = 0.5 / waveform.intervalS;
  const durationS = waveform.volts.length * waveform.intervalS;
  const { band } = transfer;
  if (nyquistHz <= band.lowHz || durationS * band.highHz < 1) {
    throw new InputError(
      `A capture of ${formatQuantity(durationS, "s")} at ${formatQuantity(2 * nyquistHz, "S/s")} holds nothing of the calibrated band, ${formatBand(band)}; check its unit of time.`,
    );
  }
  const { capture, warnings } = removePath(waveform, path, transfer);
  const site = capture === waveform ? given : findPulse(capture, "The capture");
  const noise = quietNoise(capture, site);
  if (!site.hasPreTrigger) {
    // The stand-in for the quiet part may hold signal, but seldom at most frequencies.
    noise.densitiesV2s.fill(median(noise.densitiesV2s));
    warnings.push(
      "The capture has no quiet part before its pulse, so its noise is a rough estimate and the field near its ends is unsure.",
    );
  }
  if (nyquistHz < band.highHz) {
    warnings.push(
      `The capture's sample rate reaches only ${formatQuantity(nyquistHz, "Hz")}, below the top of the calibrated band; any field above that is aliased.`,
    );
  }
  return { capture: { ...capture, site, noise }, warnings };
}

/** The spectrum of the field in the band, with time 0 at a fractional sample. */
function spectrumAt(position: number, { input, inBand }: Chain, blocks: Blocks): Float64Array {
  const first = Math.floor(position) - blocks.guard;
  const spectrum = blocks.spectrumFrom(input, first, new Float64Array(inBand.filter.length));
  return advance(multiply(spectrum, inBand.filter), (position - first) / blocks.size);
}

function staysWithin(values: Float64Array, limit: number): boolean {
  for (let i = 0; i < values.length; i++) if (values[i] > limit || values[i] < -limit) return false;
  return true;
}
