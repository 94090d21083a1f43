import { InputError, messageOf } from "../../src/core/errors.js";

/** Loads a native package that npm may have left out. */
export async function loadOptional<T>(name: string, purpose: string, load: () => Promise<T>): Promise<T> {
  try {
    return await load();
  } catch (error) {
    const cause = messageOf(error).split("\n")[0];
    throw new InputError(
      `${purpose} needs the package ${name}, which did not load (${cause}); run "npm install ${name}" where pulsecal is installed.`,
    );
  }
}
