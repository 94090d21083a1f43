// What the scope made of a request, in sentences.
import { formatQuantity } from "../../src/core/quantity.js";
import { InstrumentError } from "../errors.js";
import type { ChannelRequest, ChannelSettings, ScopeRequest, ScopeSettings, TriggerSettings } from "../scope.js";

/** Many scopes read back three significant digits. */
const ROUNDING = 0.002;

function compare(name: string, asked: number, got: number, unit: string, scale = Math.abs(asked)): string[] {
  if (Math.abs(got - asked) <= ROUNDING * scale) return [];
  const show = (value: number): string => (unit ? formatQuantity(value, unit) : String(Number(value.toPrecision(10))));
  return [`The scope set ${name} to ${show(got)}, not ${show(asked)}.`];
}

function channelDifferences(asked: ChannelRequest, got: ChannelSettings): string[] {
  const name = `channel ${asked.channel}`;
  if (got.fault) throw new InstrumentError(`The scope left ${name} ${got.fault}; set it on the panel.`);
  const impedance =
    asked.impedanceOhm === 50 && got.impedanceOhm > 1000
      ? [`The scope has no 50 Ω input on ${name}; fit a 50 Ω feed-through terminator there.`]
      : compare(`the impedance of ${name}`, asked.impedanceOhm, got.impedanceOhm, "Ω");
  return [
    ...impedance,
    ...compare(`the probe factor of ${name}`, asked.probeFactor, got.probeFactor, "", 0.05 * asked.probeFactor),
    ...compare(`the range of ${name}`, asked.rangeV, got.rangeV, "V"),
    ...compare(`the offset of ${name}`, asked.offsetV, got.offsetV, "V", got.rangeV),
  ];
}

function triggerDifferences(asked: TriggerSettings, got: TriggerSettings | undefined): string[] {
  if (got?.channel !== asked.channel || got.slope !== asked.slope) {
    throw new InstrumentError(
      `The scope did not take a trigger on the ${asked.slope} edge of channel ${asked.channel}.`,
    );
  }
  return compare("the trigger level", asked.levelV, got.levelV, "V", 10 * Math.abs(asked.levelV));
}

/** `got.channels` are in the order of the request. Throws where no shot could be right. */
export function differences({ channels = [], timebase, trigger }: ScopeRequest, got: ScopeSettings): string[] {
  const sentences = channels.flatMap((asked, index) => channelDifferences(asked, got.channels[index]));
  if (timebase) {
    const { sampleRateHz, points, preTriggerS } = got.timebase;
    sentences.push(
      ...compare("the sample rate", timebase.sampleRateHz, sampleRateHz, "S/s"),
      ...compare("the record length", timebase.points, points, "", 0),
      ...compare("the time before the trigger", timebase.preTriggerS, preTriggerS, "s", (5 * points) / sampleRateHz),
    );
  }
  return trigger ? [...sentences, ...triggerDifferences(trigger, got.trigger)] : sentences;
}
