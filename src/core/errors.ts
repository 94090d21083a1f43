/** The user's file, setting or data is at fault. The message names the cause and the remedy. Exit status 2. */
export class InputError extends Error {
  override name = "InputError";
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
