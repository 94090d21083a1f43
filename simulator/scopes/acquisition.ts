import { EventEmitter } from "node:events";
import { Random } from "../../src/core/random.js";
import type { PulseSource } from "../signal.js";
import { digitise, findTrigger, noiseV, type Trace, type Triggered } from "./front-end.js";
import { type Hardware, nominalGrid, type Panel } from "./panel.js";

/**
 * A single acquisition goes from "starting", when status queries may still describe the last one, through "filling"
 * the pre-trigger memory to "ready". Only then is a pulse caught. A "running" scope shows its own noise.
 */
export type Phase = "stopped" | "running" | "starting" | "filling" | "ready";

const PHASE_MS = 1;
const AUTO_TRIGGER_MS = 40;

type Record = (channel: number) => Trace | undefined;

/** Emits each phase as it begins, and "record" just before the "stopped" of a finished acquisition. */
export class Acquisition extends EventEmitter {
  phase: Phase = "running";
  /** Whether a record has been taken since the last start. */
  complete = false;
  readonly #panel: () => Panel;
  readonly #hardware: Hardware;
  readonly #source: PulseSource;
  readonly #seeds: Random;
  #record?: Record;
  #leavePhase: (() => void)[] = [];

  constructor(panel: () => Panel, hardware: Hardware, source: PulseSource, seed: number) {
    super();
    this.#panel = panel;
    this.#hardware = hardware;
    this.#source = source;
    this.#seeds = new Random(seed);
  }

  /** Whether a single acquisition is under way. */
  get pending(): boolean {
    return this.phase !== "stopped" && this.phase !== "running";
  }

  /** Undefined for a channel that was off. An acquisition that is broken off leaves the old record in place. */
  trace(channel: number): Trace | undefined {
    return (this.phase === "running" ? this.#take(undefined, 0) : this.#record)?.(channel);
  }

  run(): void {
    this.#enter("running");
  }

  stop(): void {
    this.#enter("stopped");
  }

  /** `mayAutoTrigger` is false on scopes whose Single key overrides the automatic trigger. */
  single(mayAutoTrigger: boolean): void {
    this.#enter("starting");
    this.complete = false;
    this.#after(PHASE_MS, () => {
      this.#enter("filling");
      this.#after(PHASE_MS, () => this.#awaitPulse(mayAutoTrigger));
    });
  }

  force(): void {
    if (this.pending) this.#finish(undefined);
  }

  #awaitPulse(mayAutoTrigger: boolean): void {
    this.#enter("ready");
    const { inputs, source, auto } = this.#panel();
    const noiseTriggers = Math.abs(inputs[source - 1].levelV) < 3 * noiseV(inputs[source - 1], this.#hardware);
    if (noiseTriggers || (auto && mayAutoTrigger)) this.#after(noiseTriggers ? 0 : AUTO_TRIGGER_MS, () => this.force());
    const leave = this.#leavePhase;
    const stopListening = this.#source.listen((pulse) => {
      const event = leave === this.#leavePhase && findTrigger(pulse, this.#panel(), this.#hardware);
      if (event) this.#finish(event);
    });
    // The source may have fired before `listen` returned.
    if (leave === this.#leavePhase) leave.push(stopListening);
    else stopListening();
  }

  #finish(event: Triggered | undefined): void {
    this.#record = this.#take(event, Math.floor(this.#seeds.uniform() * 2 ** 28));
    this.complete = true;
    this.emit("record");
    this.#enter("stopped");
  }

  /** Each channel is worked out when it is first read. */
  #take(event: Triggered | undefined, seed: number): Record {
    const panel = structuredClone(this.#panel());
    const grid = nominalGrid(panel, this.#hardware);
    if (this.#hardware.timesTrigger) grid.startS += new Random(5 * seed).uniform() * grid.intervalS;
    const traces: Trace[] = [];
    return (channel) => {
      const input = panel.inputs[channel - 1];
      if (!input?.on) return undefined;
      traces[channel] ??= digitise(channel, input, grid, this.#hardware, event, new Random(5 * seed + channel));
      return traces[channel];
    };
  }

  #after(delayMs: number, action: () => void): void {
    const timer = setTimeout(action, delayMs);
    this.#leavePhase.push(() => clearTimeout(timer));
  }

  #enter(phase: Phase): void {
    if (this.phase === "running") this.#record = this.#take(undefined, 0);
    for (const leave of this.#leavePhase) leave();
    this.#leavePhase = [];
    this.phase = phase;
    this.emit(phase);
  }
}
