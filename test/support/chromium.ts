// The Chromium on PATH, driven through playwright-core.
import { chromium } from "playwright-core";
import { needProgram } from "./needs.js";

/** Without these, Chromium calls home at every start. */
const OFFLINE_FLAGS = [
  "--disable-gpu",
  "--disable-quic",
  "--no-first-run",
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
];

/** A headless browser that is closed when the test ends. `context` is the test's own. */
export async function launchChromium(context) {
  const browser = await chromium.launch({ executablePath: needProgram(context, "chromium"), args: OFFLINE_FLAGS });
  context.onTestFinished(() => browser.close());
  return browser;
}
