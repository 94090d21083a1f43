// Runs the benchmarks in test/bench, each in a process of its own: all of them, or those named.
import { execFileSync } from "node:child_process";
import { readdirSync, rmSync } from "node:fs";
import { build } from "esbuild";

const all = readdirSync("test/bench").flatMap((file) => (file.endsWith(".ts") ? [file.slice(0, -3)] : []));
const asked = process.argv.slice(2);
const unknown = asked.find((name) => !all.includes(name));
if (unknown) {
  console.error(`There is no benchmark "${unknown}"; choose from ${all.join(", ")}.`);
  process.exit(2);
}

for (const name of asked.length > 0 ? asked : all) {
  // Built into dist/, where it finds the workers as the product does.
  const outfile = `dist/bench-${name}.js`;
  const entryPoints = [`test/bench/${name}.ts`];
  await build({ entryPoints, outfile, bundle: true, format: "esm", platform: "node", packages: "external" });
  console.log(`\n## ${name}\n`);
  try {
    execFileSync(process.execPath, ["--expose-gc", outfile], { stdio: "inherit" });
  } catch {
    process.exitCode = 1;
  } finally {
    rmSync(outfile);
  }
}
