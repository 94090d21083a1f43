// A place to drop files, which is also a button that opens the file chooser.
import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { nameOfUpload, upload } from "../api.js";
import { useTask } from "../hooks.js";
import { Icon } from "./icon.js";
import { Notice } from "./notices.js";

interface Props {
  label: string;
  hint?: string;
  /** Looks like a button. */
  isSmall?: boolean;
  onUploaded(uploads: string[]): unknown;
}

export function Drop({ label, hint, isSmall, onUploaded }: Props): VNode {
  const [isOver, setOver] = useState(false);
  const [progress, setProgress] = useState("");
  const task = useTask();
  const take = (list: FileList | null | undefined): void => {
    const files = Array.from(list ?? []);
    setOver(false);
    if (files.length === 0) return;
    task.run(async () =>
      onUploaded(await upload(files, (done) => setProgress(`Reading ${done + 1} of ${files.length}…`))),
    );
  };
  return (
    <>
      <label
        class={`drop ${isSmall ? "small" : ""} ${isOver ? "over" : ""}`}
        aria-busy={task.isBusy}
        onDragOver={() => setOver(true)}
        onDragLeave={() => setOver(false)}
        onDrop={(event) => take(event.dataTransfer?.files)}
      >
        <input
          type="file"
          multiple
          aria-label={label}
          onChange={({ currentTarget }) => {
            take(currentTarget.files);
            currentTarget.value = "";
          }}
        />
        <Icon name="upload" />
        <span>
          <b>{task.isBusy ? progress : label}</b>
          {hint && <small>{hint}</small>}
        </span>
      </label>
      <Notice tone="error">{task.error}</Notice>
    </>
  );
}

export function Chips({ names, onChange }: { names: string[]; onChange(names: string[]): void }): VNode | null {
  if (names.length === 0) return null;
  return (
    <ul class="chips">
      {names.map((name, index) => (
        <li>
          <span class="clipped">{nameOfUpload(name)}</span>
          <button
            type="button"
            class="quiet"
            aria-label={`Remove ${nameOfUpload(name)}`}
            onClick={() => onChange(names.filter((_, other) => other !== index))}
          >
            <Icon name="cross" />
          </button>
        </li>
      ))}
    </ul>
  );
}
