import { setTimeout as sleep } from "node:timers/promises";
import { isDeepStrictEqual } from "node:util";
import { InstrumentError, LinkError, TimeoutError } from "../errors.js";
import type { ChannelRecord, Identity, Scope, ScopeRequest, ScopeSettings } from "../scope.js";
import type { Scpi } from "../scpi.js";
import type { Dialect, Family, Progress, Watch } from "./dialect.js";
import { differences } from "./differences.js";
import { checkLayout, decodeRecord, type Layout, noRecord } from "./record.js";
import { packSetup, unpackSetup } from "./setup.js";
import { type Connection, refusal, Talk } from "./talk.js";

const ARMING_S = 10;
/** A scope can report that it has stopped a moment before it reports the record. */
const STOPPED_GRACE_S = 1;

interface Shot {
  watch: Watch;
  forced: boolean;
  done: boolean;
  stoppedSinceS?: number;
}

const clockS = (): number => performance.now() / 1000;

/** Polls quickly at first, when an answer is likeliest, and then spares the scope. */
async function poll(limitS: number, signal: AbortSignal, check: () => Promise<boolean>): Promise<boolean> {
  const startS = clockS();
  while (!(await check())) {
    const elapsedS = clockS() - startS;
    if (elapsedS >= limitS) return false;
    await sleep(Math.min(50, 1 + 100 * elapsedS));
    signal.throwIfAborted();
  }
  return true;
}

/** The order of events and the checks that all makes share. */
export class DialectScope implements Scope {
  readonly identity: Identity;
  readonly dialect: string;
  readonly #words: Dialect;
  readonly #connection: Connection;
  #shot?: Shot;

  private constructor(scpi: Scpi, identity: Identity, family: Family) {
    this.identity = identity;
    this.dialect = family.name;
    this.#words = family.dialect(identity);
    const { readErrors, confirmsEach = false } = this.#words;
    this.#connection = { scpi, readErrors, confirmsEach, unknownQueries: new Set() };
  }

  static async greet(scpi: Scpi, identity: Identity, family: Family, signal: AbortSignal): Promise<Scope> {
    const scope = new DialectScope(scpi, identity, family);
    const talk = scope.#talk(signal);
    await talk.send(...scope.#words.greeting);
    // Whatever is queued was left by an earlier client.
    await talk.complaints().catch((error) => {
      if (!(error instanceof TimeoutError && scope.#words.mayLackErrorQueue)) throw error;
      scope.#connection.readErrors = undefined;
    });
    return scope;
  }

  async readSettings(channels: readonly number[], signal: AbortSignal): Promise<ScopeSettings> {
    const talk = this.#talk(signal);
    const inputs = [];
    for (const channel of channels) inputs.push(await this.#words.readChannel(talk, channel));
    const timebase = await this.#words.readTimebase(talk);
    const trigger = await this.#words.readTrigger(talk);
    return { channels: inputs, timebase, ...(trigger && { trigger }) };
  }

  async configure(request: ScopeRequest, signal: AbortSignal): Promise<string[]> {
    const { channels = [], timebase, trigger } = request;
    const talk = await this.#halt(signal);
    const remarks: string[] = [];
    const apply = async (what: string, setting: Promise<void>): Promise<void> => {
      await setting;
      const complaints = await talk.complaints();
      if (complaints.some(({ aboutValue }) => !aboutValue)) throw refusal(what, complaints);
      remarks.push(...complaints.map(({ text }) => `The scope objected to ${what}: ${text}.`));
    };
    // Channels come first: the rates and lengths on offer depend on how many are on.
    for (const input of channels) {
      await apply(`the settings of channel ${input.channel}`, this.#words.setChannel(talk, input));
    }
    if (timebase) {
      await apply("plain sampling", this.#words.setPlainSampling(talk));
      await apply("the timebase", this.#words.setTimebase(talk, timebase));
    }
    if (trigger) await apply("the trigger", this.#words.setTrigger(talk, trigger));
    await talk.number("*OPC?");
    const numbers = channels.map(({ channel }) => channel);
    return [...differences(request, await this.readSettings(numbers, signal)), ...remarks];
  }

  async arm(signal: AbortSignal): Promise<void> {
    const talk = await this.#halt(signal);
    const shot: Shot = { watch: await this.#words.arm(talk), forced: false, done: false };
    if (!(await poll(ARMING_S, signal, async () => (await this.#progress(talk, shot)) !== "waiting"))) {
      await this.#requireNoErrors(talk, "to arm");
      throw new InstrumentError(`The scope was not ready for a trigger after ${ARMING_S} s; check its timebase.`);
    }
    this.#shot = shot;
  }

  async waitForRecord(timeoutS: number, signal: AbortSignal): Promise<boolean> {
    const shot = this.#armed();
    const talk = this.#talk(signal);
    return poll(timeoutS, signal, async () => {
      const askedS = clockS();
      const progress = await this.#progress(talk, shot);
      if (progress === "done") return true;
      if (askedS - (shot.stoppedSinceS ?? askedS) > STOPPED_GRACE_S) {
        throw new InstrumentError("The scope stopped without taking a new record; leave its Run/Stop key alone.");
      }
      shot.stoppedSinceS = (await this.#words.isRunning(talk)) ? undefined : (shot.stoppedSinceS ?? clockS());
      return false;
    });
  }

  async forceTrigger(signal: AbortSignal): Promise<void> {
    const shot = this.#armed();
    shot.forced = true;
    if (!shot.done) await this.#talk(signal).send(this.#words.force);
  }

  async readRecord(channels: readonly number[], signal: AbortSignal): Promise<ChannelRecord[]> {
    const shot = this.#armed();
    const talk = this.#talk(signal);
    if ((await this.#progress(talk, shot)) !== "done") throw new InstrumentError("The scope has not triggered yet.");
    await talk.complaints();
    const records: ChannelRecord[] = [];
    for (const channel of channels) records.push(await this.#readChannelRecord(talk, channel));
    await this.#requireNoErrors(talk, "part of the transfer");
    if (await this.#words.isRunning(talk)) {
      throw new InstrumentError("The scope was started again while its record was being read.");
    }
    return records;
  }

  async stop(signal: AbortSignal): Promise<void> {
    // A finished record stays readable.
    if (!this.#shot?.done) this.#shot = undefined;
    const talk = this.#talk(signal);
    await talk.send(this.#words.stop);
    await talk.number("*OPC?");
  }

  async saveSetup(signal: AbortSignal, extent: "all" | "arming" = "all"): Promise<Uint8Array> {
    const talk = this.#talk(signal);
    const { greeting, armingChanges, run, stop } = this.#words;
    const panel = extent === "all" ? [...(await this.#words.saveSetup(talk)), ...greeting] : [];
    const arming = await talk.remember(armingChanges);
    const last = (await this.#words.isRunning(talk)) ? run : stop;
    return packSetup(this.dialect, [...panel, ...arming, ...(last ? [last] : [])]);
  }

  async restoreSetup(setup: Uint8Array, signal: AbortSignal): Promise<void> {
    const commands = unpackSetup(this.dialect, setup);
    const talk = await this.#halt(signal);
    await talk.send(...commands);
    await this.#requireNoErrors(talk, "part of its saved set-up");
  }

  close(): Promise<void> {
    return this.#connection.scpi.close();
  }

  #talk(signal: AbortSignal): Talk {
    return new Talk(this.#connection, signal);
  }

  /** Stops the scope, gives up its record, and clears errors that are not of the coming commands' making. */
  async #halt(signal: AbortSignal): Promise<Talk> {
    this.#shot = undefined;
    await this.stop(signal);
    const talk = this.#talk(signal);
    await talk.complaints();
    return talk;
  }

  #armed(): Shot {
    if (!this.#shot) throw new InstrumentError("The scope is not armed, so any record that it holds is an old one.");
    return this.#shot;
  }

  async #progress(talk: Talk, shot: Shot): Promise<Progress> {
    const progress = shot.done ? "done" : await shot.watch(talk, shot.forced);
    shot.done = progress === "done";
    return progress;
  }

  async #requireNoErrors(talk: Talk, what: string): Promise<void> {
    const complaints = await talk.complaints();
    if (complaints.length > 0) throw refusal(what, complaints);
  }

  async #describe(talk: Talk, channel: number): Promise<Layout> {
    const input = await this.#words.readChannel(talk, channel);
    if (input.fault === "switched off") throw noRecord(channel);
    const timebase = await this.#words.readTimebase(talk);
    const layout = await this.#words.describe(talk, input, timebase);
    checkLayout(layout, input, timebase);
    return layout;
  }

  async #readChannelRecord(talk: Talk, channel: number): Promise<ChannelRecord> {
    const layout = await this.#describe(talk, channel);
    const record = decodeRecord(channel, layout, await this.#words.transfer(talk, channel, layout));
    // A second description shows up a damaged number, a turned knob and a new trigger during the transfer.
    if (!isDeepStrictEqual(layout, await this.#describe(talk, channel))) {
      throw new LinkError(`The scaling of channel ${channel} changed while its record was being read.`);
    }
    record.clipped ||= (await this.#words.reportsClipping?.(talk, channel)) ?? false;
    return record;
  }
}
