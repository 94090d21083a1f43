// Messages and tables of words.
import type { ComponentChildren, VNode } from "preact";
import type { Rows } from "../../protocol.js";
import { inPageWords } from "../setup/settings.js";
import { Icon } from "./icon.js";

const ICONS = { error: "warning", warning: "warning", note: "info", success: "tick" } as const;

/** Shows nothing without children, so that a message that may be absent can be passed as it is. */
export function Notice({ tone, children }: { tone: keyof typeof ICONS; children: ComponentChildren }): VNode | null {
  if (!children) return null;
  return (
    <p class={`notice ${tone}`} role={tone === "error" ? "alert" : undefined}>
      <Icon name={ICONS[tone]} />
      <span>{typeof children === "string" ? inPageWords(children) : children}</span>
    </p>
  );
}

export function Notices({ warnings = [], notes = [] }: { warnings?: string[]; notes?: string[] }): VNode {
  return (
    <>
      {warnings.map((text) => (
        <Notice tone="warning">{text}</Notice>
      ))}
      {notes.map((text) => (
        <Notice tone="note">{text}</Notice>
      ))}
    </>
  );
}

export function Facts({ rows }: { rows: Rows }): VNode {
  return (
    <dl class="rows">
      {rows.map(([name, value]) => (
        <div>
          <dt>{name}</dt>
          <dd>{value}</dd>
        </div>
      ))}
    </dl>
  );
}

export function Card({ title, step, children }: { title: string; step?: number; children: ComponentChildren }): VNode {
  return (
    <section class="card" aria-label={title}>
      <h2>
        {step && <span class="step">{step}</span>}
        {title}
      </h2>
      {children}
    </section>
  );
}

export function Blank({ title, children }: { title: string; children?: ComponentChildren }): VNode {
  return (
    <main class="blank">
      <Icon name="pulse" />
      <h1>{title}</h1>
      {children}
    </main>
  );
}
