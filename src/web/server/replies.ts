// What goes out on the wire, with the headers that keep a browser from making more of it than it is.
import { createReadStream } from "node:fs";
import { readFile } from "node:fs/promises";
import type { ServerResponse } from "node:http";
import { basename } from "node:path";
import { pipeline } from "node:stream/promises";

const NOTHING = "default-src 'none'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'";
const PAGE_POLICY = `${NOTHING}; script-src 'self'; style-src 'self'; connect-src 'self'; img-src data:`;
/** A certificate carries its own styles. No script runs in it, whoever wrote the file. */
const CERTIFICATE_POLICY = `${NOTHING}; style-src 'unsafe-inline'; img-src data:`;

const ICON = encodeURIComponent(
  '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 24 24"><rect width="24" height="24" rx="5" fill="#0a63a5"/>' +
    '<path d="M3 14h5l2-9 3 14 2-7 1 2h5" fill="none" stroke="#fff" stroke-width="2" stroke-linejoin="round"/></svg>',
);

function begin(
  response: ServerResponse,
  status: number,
  type: string,
  headers: Record<string, string> = {},
): ServerResponse {
  return response.writeHead(status, {
    "Content-Type": type,
    "Content-Security-Policy": NOTHING,
    "Cache-Control": "no-store",
    "X-Content-Type-Options": "nosniff",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Cross-Origin-Opener-Policy": "same-origin",
    // The token is in the address, so no other site may be told it.
    "Referrer-Policy": "same-origin",
    ...headers,
  });
}

export function sendText(
  response: ServerResponse,
  status: number,
  text: string,
  headers?: Record<string, string>,
): void {
  begin(response, status, "text/plain; charset=utf-8", headers).end(text);
}

export function sendJson(response: ServerResponse, value: unknown): void {
  begin(response, 200, "application/json").end(JSON.stringify(value ?? null));
}

export function sendPage(response: ServerResponse, token: string): void {
  begin(response, 200, "text/html; charset=utf-8", { "Content-Security-Policy": PAGE_POLICY }).end(`<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>pulsecal</title>
<link rel="icon" href="data:image/svg+xml,${ICON}">
<link rel="stylesheet" href="/v1/page.css?token=${token}">
<script type="module" src="/v1/page.js?token=${token}"></script>
<body><noscript>The bench page needs JavaScript.</noscript></body>
</html>
`);
}

export async function sendAsset(response: ServerResponse, name: "page.js" | "page.css"): Promise<void> {
  const content = await readFile(new URL(`./${name}`, import.meta.url));
  begin(response, 200, `text/${name === "page.js" ? "javascript" : "css"}; charset=utf-8`).end(content);
}

/** The certificate is shown, and any other file is downloaded. */
export async function sendFile(response: ServerResponse, path: string): Promise<void> {
  const name = basename(path);
  if (name === "report.html") {
    begin(response, 200, "text/html; charset=utf-8", { "Content-Security-Policy": CERTIFICATE_POLICY });
  } else {
    const encoded = encodeURIComponent(name).replace(/['()*]/g, (sign) => `%${sign.charCodeAt(0).toString(16)}`);
    begin(response, 200, "application/octet-stream", {
      "Content-Disposition": `attachment; filename*=UTF-8''${encoded}`,
    });
  }
  await pipeline(createReadStream(path), response);
}
