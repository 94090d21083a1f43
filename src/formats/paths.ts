// From what the user typed to the files that it stands for. The Windows shell expands no wildcards.
import { readdirSync, type Stats, statSync } from "node:fs";
import { basename, dirname, join, resolve, sep } from "node:path";
import { InputError } from "../core/errors.js";

/** What scopes and operating systems leave beside captures: screenshots, set-ups, thumbnails and lock files. */
const BYSTANDER = /^(\.|~\$)|^(thumbs\.db|desktop\.ini)$|\.(png|bmp|jpe?g|tiff?|gif|pdf|html?|md|set|lss|scp|stp)$/i;

/** Rohde & Schwarz saves the settings as name.bin or name.csv, and the samples as name.Wfm.bin or name.Wfm.csv. */
const SAMPLES_OF_PAIR = /\.wfm(\.(?:bin|csv))$/i;

function stat(path: string): Stats | undefined {
  try {
    return statSync(path);
  } catch {
    return undefined;
  }
}

/** The name that the settings would have, if `path` is named like the samples of a pair. */
export function settingsPathOf(path: string): string | undefined {
  return SAMPLES_OF_PAIR.test(path) ? path.replace(SAMPLES_OF_PAIR, "$1") : undefined;
}

export function samplesPathOf(path: string): string {
  return path.replace(/(\.[^.\\/]*)?$/, ".Wfm$1");
}

/** The file of that name, whatever a memory stick has done to its capitals. */
export function findIgnoringCase(path: string): string | undefined {
  if (stat(path)) return path;
  const name = readdirSync(dirname(path)).find((entry) => entry.toLowerCase() === basename(path).toLowerCase());
  return name && join(dirname(path), name);
}

/** shot-2 comes before shot-10, in the same order in every locale. */
function inNaturalOrder(paths: string[]): string[] {
  const key = (path: string): string => path.toLowerCase().replace(/\d+/g, (digits) => digits.padStart(20, "0"));
  return paths.sort().sort((a, b) => Number(key(a) > key(b)) - Number(key(a) < key(b)));
}

async function matches(pattern: string): Promise<string[]> {
  const { glob, escapePath } = await import("tinyglobby");
  const parts = pattern.split(sep === "\\" ? /[\\/]/ : "/");
  const firstWild = parts.findIndex((part) => /[*?]/.test(part) || (/[[{]/.test(part) && part === parts.at(-1)));
  if (firstWild < 0) return [];
  // The folders before the first wildcard are taken literally: "Program Files (x86)" is no pattern.
  const folder = firstWild === 0 ? "." : parts.slice(0, firstWild).join(sep) + sep;
  const wild = parts.slice(firstWild).map((part) => part.replace(/[()!+@|]/g, (sign) => escapePath(sign)));
  const found = await glob(wild.join("/"), { cwd: folder, caseSensitiveMatch: false, expandDirectories: false });
  return found.map((path) => join(folder, path));
}

async function expand(pattern: string): Promise<string[]> {
  const found = stat(pattern);
  if (found && !found.isDirectory()) return [pattern];
  const paths = found ? readdirSync(pattern).map((name) => join(pattern, name)) : await matches(pattern);
  const files = paths.filter((path) => !BYSTANDER.test(basename(path)) && stat(path)?.isFile());
  if (files.length > 0) return inNaturalOrder(files);
  if (found) throw new InputError(`The folder ${pattern} holds no captures; name the folder that the files are in.`);
  throw new InputError(`${/[*?]/.test(pattern) ? "No file matches" : "There is no file"} ${pattern}; check the name.`);
}

/** Files, folders and wildcards as a list of files. A file named twice, or by both halves of a pair, counts once. */
export async function expandPaths(patterns: readonly string[]): Promise<string[]> {
  const files = new Map<string, string>();
  for (const pattern of patterns) {
    for (const path of await expand(pattern)) {
      const key = resolve(settingsPathOf(path) ?? path);
      if (!files.has(key)) files.set(key, path);
    }
  }
  return [...files.values()];
}
