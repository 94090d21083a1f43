// What a scope is set to, in words, for the terminal and the bench page.
import type { ChannelSettings, ScopeSettings } from "../../drivers/scope.js";
import { formatQuantity } from "../core/quantity.js";

function describeChannel({ rangeV, offsetV, impedanceOhm, probeFactor, bandwidthHz, fault }: ChannelSettings): string {
  return [
    `${formatQuantity(offsetV - rangeV / 2, "V")} to ${formatQuantity(offsetV + rangeV / 2, "V")}`,
    formatQuantity(impedanceOhm, "Ω"),
    `probe factor ${Number(probeFactor.toPrecision(4))}`,
    ...(bandwidthHz ? [`bandwidth ${formatQuantity(bandwidthHz, "Hz")}`] : []),
    ...(fault ? [fault] : []),
  ].join(", ");
}

export function settingsRows({ channels, timebase, trigger }: ScopeSettings): string[][] {
  const { points, sampleRateHz, preTriggerS } = timebase;
  const start = `${formatQuantity(Math.abs(preTriggerS), "s")} ${preTriggerS < 0 ? "after" : "before"} the trigger`;
  const edge = trigger && `channel ${trigger.channel} ${trigger.slope} through ${formatQuantity(trigger.levelV, "V")}`;
  return [
    ...channels.map((input) => [`Channel ${input.channel}`, describeChannel(input)]),
    ["Record", `${points} points at ${formatQuantity(sampleRateHz, "S/s")}, from ${start}`],
    ["Trigger", edge ?? "not an edge on an input channel"],
  ];
}
