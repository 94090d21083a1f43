// The buttons that answer a prompt. An answer may fire a pulser, so a held or doubled key must not give the next one too.
import type { VNode } from "preact";
import { useEffect, useLayoutEffect, useRef, useState } from "preact/hooks";

/** A new prompt takes no answer for this long. It outlasts a double click, and a keyboard's wait before it repeats. */
const UNARMED_MS = 800;
/** Enter counts only after this long without it. Pedals and remote desktops repeat a key as separate presses. */
const QUIET_MS = 600;

let lastEnterMs = Number.NEGATIVE_INFINITY;
let isEnterDeliberate = false;

addEventListener(
  "keydown",
  (event) => {
    if (event.key !== "Enter") return;
    isEnterDeliberate = !event.repeat && event.timeStamp - lastEnterMs > QUIET_MS;
    lastEnterMs = event.timeStamp;
    if (event.repeat) event.preventDefault();
  },
  { capture: true },
);

export interface Option {
  label: string;
  act(): void;
  /** The one obvious next action, which Enter confirms. */
  isMain?: boolean;
}

/** Give it a new `key` for each prompt. */
export function NextAction({ options }: { options: Option[] }): VNode {
  const [isArmed, setArmed] = useState(false);
  const group = useRef<HTMLDivElement>(null);
  const main = options.find(({ isMain }) => isMain);
  useEffect(() => {
    // Whatever was last clicked would otherwise take the Enter.
    if (main && !document.querySelector("dialog[open]")) group.current?.focus();
    const timer = setTimeout(() => setArmed(true), UNARMED_MS);
    return () => clearTimeout(timer);
  }, []);
  useLayoutEffect(() => {
    const onKey = (event: KeyboardEvent): void => {
      if (event.key !== "Enter") return;
      const control = (event.target as Element).closest("a, button, input, select, summary");
      if (document.querySelector("dialog[open]") || (control && !group.current?.contains(control))) return;
      const isPlain = !event.ctrlKey && !event.altKey && !event.metaKey && !event.shiftKey;
      if (!isArmed || !isEnterDeliberate || !isPlain) event.preventDefault();
      else if (!control) main?.act();
    };
    addEventListener("keydown", onKey);
    return () => removeEventListener("keydown", onKey);
  });
  return (
    <div class="answers" ref={group} tabIndex={-1}>
      {options.map(({ label, act, isMain }) => (
        <button
          type="button"
          class={isMain ? "primary" : ""}
          disabled={!isArmed}
          onClick={(event) => event.detail < 2 && act()}
        >
          <span>{label}</span>
          {isMain && <kbd>Enter</kbd>}
        </button>
      ))}
    </div>
  );
}
