import { promisify } from "node:util";
import { InputError, messageOf } from "../../src/core/errors.js";
import { LinkError } from "../errors.js";
import { Channel, plainStream } from "./channel.js";
import { loadOptional } from "./optional.js";
import { type Connect, unlessAborted } from "./transport.js";

/** A start bit, eight data bits and a stop bit. */
const BITS_PER_BYTE = 10;

/** Eight data bits, no parity, one stop bit, and no flow control: XON and XOFF occur among samples. */
export function serial(path: string, baudRate = 115_200): Connect {
  if (!Number.isInteger(baudRate) || baudRate < 1 || baudRate >= 2 ** 31) {
    throw new InputError(`The baud rate must be a whole number such as 115200, not ${baudRate}.`);
  }
  return async (signal) => {
    const { SerialPort } = await loadOptional("serialport", "a serial port", () => import("serialport"));
    const port = new SerialPort({ path, baudRate, autoOpen: false });
    const channel = new Channel(port, () => new Promise((closed) => port.close(() => closed())));
    const opened = promisify(port.open.bind(port))().catch((error) => {
      const cause = messageOf(error).replace(/^Error:? /, "");
      throw new LinkError(
        `${path} did not open (${cause}); check the name, that no other program holds it, and your right to use it.`,
      );
    });
    try {
      await unlessAborted(opened, signal);
    } catch (error) {
      opened.then(channel.close, () => {});
      throw error;
    }
    return plainStream(channel, baudRate / BITS_PER_BYTE);
  };
}
