// State that comes from outside a component: the server, the address bar, the tab's storage.
import { useEffect, useState } from "preact/hooks";
import { messageOf } from "../../core/errors.js";
import type { BenchState } from "../protocol.js";
import type { Actions } from "../server/actions.js";
import { ask, type ReplyOf, type RequestOf, stateAfter } from "./api.js";

export const pause = (durationMs: number): Promise<void> => new Promise((resolve) => setTimeout(resolve, durationMs));

async function whileHidden(): Promise<void> {
  while (document.hidden)
    await new Promise((resolve) => document.addEventListener("visibilitychange", resolve, { once: true }));
}

/** Asks for the next state only once it has the last, so a slow tab skips states. For the root component alone. */
export function useBench(): { state?: BenchState; isConnected: boolean } {
  const [state, setState] = useState<BenchState>();
  const [isConnected, setConnected] = useState(true);
  useEffect(() => {
    void (async () => {
      for (let version = -1; ; ) {
        // A browser opens only six connections to a server, and hidden tabs must leave one for Abort.
        await whileHidden();
        const next = await stateAfter(version).catch(() => undefined);
        if (next && next.version !== version) setState(next);
        setConnected(next !== undefined);
        version = next?.version ?? -1;
        await pause(next ? 40 : 1000);
      }
    })();
  }, []);
  return { state, isConnected };
}

export interface Asked<Reply> {
  /** While `isBusy`, the reply to the request before. */
  reply?: Reply;
  error?: string;
  isBusy: boolean;
}

/** Asks again whenever the request changes, once it has stood for `settleMs`. No request, no reply. */
export function useAsked<Name extends keyof Actions>(
  name: Name,
  request: RequestOf<Name> | undefined,
  settleMs = 0,
): Asked<ReplyOf<Name>> {
  const key = JSON.stringify(request);
  const [last, setLast] = useState<{ key?: string; reply?: ReplyOf<Name>; error?: string }>({});
  useEffect(() => {
    if (request === undefined) return setLast({});
    const left = new AbortController();
    const settle = (outcome: typeof last): void => void (left.signal.aborted || setLast({ key, ...outcome }));
    pause(settleMs)
      .then(() => ask(name, request, left.signal))
      .then(
        (reply) => settle({ reply }),
        (error) => settle({ error: messageOf(error) }),
      );
    return () => left.abort();
  }, [key]);
  return request === undefined ? { isBusy: false } : { reply: last.reply, error: last.error, isBusy: last.key !== key };
}

export interface Task {
  run(work: () => Promise<unknown>): void;
  error?: string;
  isBusy: boolean;
}

/** Something that a button sets off. */
export function useTask(): Task {
  const [status, setStatus] = useState<Omit<Task, "run">>({ isBusy: false });
  const run = (work: () => Promise<unknown>): void => {
    setStatus({ isBusy: true });
    work().then(
      () => setStatus({ isBusy: false }),
      (error) => setStatus({ isBusy: false, error: messageOf(error) }),
    );
  };
  return { ...status, run };
}

/** State that survives a reload of the tab. */
export function useKept<Value>(key: string, initial: Value): [Value, (change: (value: Value) => Value) => void] {
  const [value, setValue] = useState<Value>(() => JSON.parse(sessionStorage.getItem(key) ?? "null") ?? initial);
  const update = (change: (value: Value) => Value): void =>
    setValue((before) => {
      const after = change(before);
      sessionStorage.setItem(key, JSON.stringify(after));
      return after;
    });
  return [value, update];
}

export const hashOf = (...route: string[]): string => `#/${route.map(encodeURIComponent).join("/")}`;

export function goTo(...route: string[]): void {
  location.hash = hashOf(...route);
}

export function useRoute(): string[] {
  const [hash, setHash] = useState(location.hash);
  useEffect(() => addEventListener("hashchange", () => setHash(location.hash)), []);
  try {
    return hash.split("/").slice(1).map(decodeURIComponent);
  } catch {
    return [];
  }
}
