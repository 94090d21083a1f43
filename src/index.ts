export { InputError } from "./core/errors.js";
export type { Waveform } from "./core/waveform.js";
