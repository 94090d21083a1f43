/** The link failed or a reply was damaged. Trying again, after reconnecting if need be, may succeed. */
export class LinkError extends Error {
  override name = "LinkError";
}

/** No whole reply came in time. An instrument that rejects a query also looks like this. */
export class TimeoutError extends LinkError {
  override name = "TimeoutError";
}

/** The instrument refused a command, or is in a state that gives no trustworthy record. */
export class InstrumentError extends Error {
  override name = "InstrumentError";
}
