// Earlier runs, results and saved set-ups.
import type { VNode } from "preact";
import type { RunSummary } from "../../protocol.js";
import { hashOf, useAsked } from "../hooks.js";
import { Blank, Notice } from "../parts/notices.js";

const STATES = { complete: "Complete", unfinished: "Unfinished", "set-up": "Set-up", unreadable: "Unreadable" };

export const localTime = (date: string): string =>
  new Date(date).toLocaleString("en-GB", { dateStyle: "medium", timeStyle: "short" });

export function Badges({ run: { state, simulated }, isLive }: { run: RunSummary; isLive?: boolean }): VNode {
  return (
    <span class="badges">
      <span class={`badge ${isLive ? "live" : state}`}>{isLive ? "In progress" : STATES[state]}</span>
      {simulated && <span class="badge warning">Simulated data</span>}
    </span>
  );
}

export function RunList({ liveName }: { liveName?: string }): VNode {
  const { reply: runs, error } = useAsked("list", {});
  if (error) return <Notice tone="error">{error}</Notice>;
  if (!runs) return <Blank title="Reading the runs…" />;
  if (runs.length === 0) {
    return (
      <Blank title="There is no result yet">
        <a class="button primary" href={hashOf("setup")}>
          Set up a calibration
        </a>
      </Blank>
    );
  }
  return (
    <main class="sheet">
      <table class="card list">
        <thead>
          <tr>
            {["Run", "Sensor", "From", "Date", "State"].map((heading) => (
              <th>{heading}</th>
            ))}
          </tr>
        </thead>
        <tbody>
          {runs.map((run) => (
            <tr>
              <td>
                <a href={run.name === liveName ? hashOf("run") : hashOf("runs", run.name)}>{run.name}</a>
              </td>
              <td>{run.item}</td>
              <td>{run.source}</td>
              <td>{localTime(run.date)}</td>
              <td>
                <Badges run={run} isLive={run.name === liveName} />
              </td>
            </tr>
          ))}
        </tbody>
      </table>
    </main>
  );
}
