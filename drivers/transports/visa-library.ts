// The few calls of the VISA C API that a conversation needs.
import { promisify } from "node:util";
import type { LibraryHandle } from "koffi";
import { InputError, messageOf } from "../../src/core/errors.js";
import { loadOptional } from "./optional.js";

/** The generic name first, then NI's, Keysight's and Rohde & Schwarz's. */
const USUAL_NAMES: Partial<Record<NodeJS.Platform, string[]>> = {
  win32: ["visa64.dll", "visa32.dll", "nivisa64.dll", "ktvisa32.dll", "agvisa32.dll", "RsVisa32.dll"],
  linux: ["libvisa.so", "libvisa.so.0", "libiovisa.so", "librsvisa.so"],
  darwin: [
    "/Library/Frameworks/VISA.framework/VISA",
    "/Library/Frameworks/RsVisa.framework/Versions/Current/RsVisa/librsvisa.dylib",
  ],
};

/** Each runs on a worker thread and resolves with its ViStatus, which is negative for an error. */
export interface VisaLibrary {
  viOpenDefaultRM(manager: Uint32Array): Promise<number>;
  viOpen(manager: number, name: string, mode: number, timeoutMs: number, session: Uint32Array): Promise<number>;
  viClose(session: number): Promise<number>;
  viClear(session: number): Promise<number>;
  viSetAttribute(session: number, attribute: number, value: number): Promise<number>;
  viWrite(session: number, bytes: Uint8Array, count: number, written: Uint32Array): Promise<number>;
  viRead(session: number, bytes: Uint8Array, count: number, read: Uint32Array): Promise<number>;
  viStatusDesc(session: number, status: number, text: Uint8Array): Promise<number>;
}

/** Kept for good: koffi unloads a library that nothing refers to, and vendors' libraries leave threads running. */
const loaded = new Map<string, VisaLibrary>();
let configured = false;

export async function loadVisa(path?: string): Promise<VisaLibrary> {
  const { default: koffi } = await loadOptional("koffi", "a VISA library", () => import("koffi"));
  if (!configured) giveRoomyStacks(koffi.config);
  configured = true;
  let cause = "";
  for (const name of path === undefined ? (USUAL_NAMES[process.platform] ?? []) : [path]) {
    try {
      const library = loaded.get(name) ?? bind(koffi.load(name));
      loaded.set(name, library);
      return library;
    } catch (error) {
      cause = messageOf(error);
    }
  }
  const remedy = `install NI-VISA, Keysight IO Libraries or R&S VISA for ${process.arch}`;
  throw new InputError(
    path === undefined
      ? `no VISA library was found; ${remedy}, or connect over LAN, which needs none.`
      : `${path} did not load as a VISA library (${cause}); check the path, or ${remedy}.`,
  );
}

/** koffi's default of 128 KiB is far less than a vendor's library may expect of a thread. */
function giveRoomyStacks(config: (settings: { async_stack_size: number }) => unknown): void {
  try {
    config({ async_stack_size: 2 << 20 });
  } catch {
    // The program that embeds pulsecal has used koffi already, and its settings stand.
  }
}

function bind(library: LibraryHandle): VisaLibrary {
  const call = (name: string, ...parameters: string[]) =>
    promisify(library.func("__stdcall", name, "int32_t", parameters).async) as () => Promise<number>;
  return {
    viOpenDefaultRM: call("viOpenDefaultRM", "uint32_t *"),
    viOpen: call("viOpen", "uint32_t", "const char *", "uint32_t", "uint32_t", "uint32_t *"),
    viClose: call("viClose", "uint32_t"),
    viClear: call("viClear", "uint32_t"),
    // ViAttrState is as wide as a pointer.
    viSetAttribute: call("viSetAttribute", "uint32_t", "uint32_t", "uintptr_t"),
    viWrite: call("viWrite", "uint32_t", "const void *", "uint32_t", "uint32_t *"),
    viRead: call("viRead", "uint32_t", "void *", "uint32_t", "uint32_t *"),
    viStatusDesc: call("viStatusDesc", "uint32_t", "int32_t", "void *"),
  };
}
