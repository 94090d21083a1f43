import { InputError } from "../../core/errors.js";

/** A request that is turned down with a status other than 400. */
export class Refusal extends InputError {
  constructor(
    readonly status: number,
    message: string,
  ) {
    super(message);
  }
}
