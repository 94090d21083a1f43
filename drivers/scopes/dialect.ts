import type { ChannelRequest, ChannelSettings, Identity, Timebase, TriggerSettings } from "../scope.js";
import type { Layout } from "./record.js";
import type { ErrorReader, Talk } from "./talk.js";

/** "ready": a pulse would be caught. "done": a record newer than the arming exists. */
export type Progress = "waiting" | "ready" | "done";

/** Follows one acquisition. It keeps every latch that it has read, because reading clears them. */
export type Watch = (talk: Talk, forced: boolean) => Promise<Progress>;

/** What one family of scopes says differently. The order of events and every check are in DialectScope. */
export interface Dialect {
  /** Sets the style of replies; sent on connecting and after a set-up is restored. */
  greeting: readonly string[];
  readErrors: ErrorReader;
  /** For a family in which some firmware never answers the error query. Reading back is then the only check. */
  mayLackErrorQueue?: boolean;
  /** For firmware that drops commands sent back to back: *OPC? follows each one. */
  confirmsEach?: boolean;

  readChannel(talk: Talk, channel: number): Promise<ChannelSettings>;
  readTimebase(talk: Talk): Promise<Timebase>;
  readTrigger(talk: Talk): Promise<TriggerSettings | undefined>;

  /** Selects plain real-time sampling: no averaging, peak detection, interpolation or segments. */
  setPlainSampling(talk: Talk): Promise<void>;
  setChannel(talk: Talk, request: ChannelRequest): Promise<void>;
  setTimebase(talk: Talk, request: Timebase): Promise<void>;
  setTrigger(talk: Talk, request: TriggerSettings): Promise<void>;

  /** Starts one acquisition of a stopped scope, with the automatic trigger off. */
  arm(talk: Talk): Promise<Watch>;
  /** Headers of the settings that `arm` changes. */
  armingChanges: readonly string[];
  isRunning(talk: Talk): Promise<boolean>;
  /** Absent where restoring `armingChanges` starts the scope. */
  run?: string;
  stop: string;
  force: string;

  /** Selects the whole record of a channel for transfer, and reads how it is coded. */
  describe(talk: Talk, input: ChannelSettings, timebase: Timebase): Promise<Layout>;
  transfer(talk: Talk, channel: number, layout: Layout): Promise<Uint8Array>;
  /** The scope's own word on clipping, where it has one. */
  reportsClipping?(talk: Talk, channel: number): Promise<boolean>;

  /** Whole commands that bring back the present set-up, one character for each byte. */
  saveSetup(talk: Talk): Promise<string[]>;
}

export interface Family {
  name: string;
  maker: RegExp;
  model: RegExp;
  dialect(identity: Identity): Dialect;
}
