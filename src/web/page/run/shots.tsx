// Every shot, with the reason for each that is left out.
import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { formatQuantity } from "../../../core/quantity.js";
import type { ShotRow } from "../../protocol.js";
import { Icon } from "../parts/icon.js";

const isRejected = ({ verdict }: ShotRow): boolean => verdict !== "accepted" && verdict !== "ranging";

export function ShotsCard({ shots, onExclude }: { shots: ShotRow[]; onExclude?(shot: number): void }): VNode {
  const [isFiltered, setFiltered] = useState(false);
  const rejected = shots.filter(isRejected);
  return (
    <section class="card shots" aria-label="Shots">
      <h2>
        Shots
        {rejected.length > 0 && (
          <button
            type="button"
            class="badge warning"
            aria-pressed={isFiltered}
            title="Show only these"
            onClick={() => setFiltered(!isFiltered)}
          >
            {rejected.length} rejected
          </button>
        )}
      </h2>
      {shots.length === 0 && <p class="aside">None yet.</p>}
      <ol>
        {(isFiltered ? rejected : shots).map((shot) => (
          <li key={shot.number} class={isRejected(shot) ? "rejected" : shot.verdict}>
            <span class="number">{shot.number}</span>
            <span>{shot.leg}</span>
            <span class="number">{formatQuantity(shot.peakV, "V", 3)}</span>
            <span class="verdict clipped">{shot.verdict.replace("-", " ")}</span>
            {onExclude && shot.verdict === "accepted" && (
              <button
                type="button"
                class="quiet"
                aria-label={`Leave out shot ${shot.number}`}
                title="Leave this shot out"
                onClick={() => onExclude(shot.number)}
              >
                <Icon name="cross" />
              </button>
            )}
            {isRejected(shot) && <small>{shot.reason}</small>}
          </li>
        ))}
      </ol>
    </section>
  );
}
