// What a test needs from outside the project. Each helper skips the test with the reason, or fails it under CI.
import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { delimiter, join, resolve } from "node:path";

export function need(context, found, reason) {
  if (found) return found;
  if (process.env.PULSECAL_REQUIRE_ALL) throw new Error(reason);
  return context.skip(reason);
}

/** The path of a file or folder in ../shared. */
export function needShared(context, relative) {
  const path = resolve(import.meta.dirname, "../../../shared", relative);
  return need(context, existsSync(path) && path, `needs ../shared/${relative}`);
}

function onPath(program) {
  const names = process.platform === "win32" ? [`${program}.exe`] : [program];
  const folders = (process.env.PATH ?? "").split(delimiter);
  return folders.flatMap((folder) => names.map((name) => join(folder, name))).filter((path) => existsSync(path));
}

/** The path of a program. */
export function needProgram(context, program, debianPackage = program) {
  return need(context, onPath(program)[0], `needs ${program}: install ${debianPackage}`);
}

export function findPython(modules) {
  const imports = (python) => spawnSync(python, ["-c", `import ${modules.join(", ")}`]).status === 0;
  return [...onPath("python3"), ...onPath("python")].find(imports);
}

/** The path of a Python that can import all of `modules`. */
export function needPython(context, modules, debianPackages) {
  return need(context, findPython(modules), `needs Python with ${modules.join(", ")}: install ${debianPackages}`);
}
