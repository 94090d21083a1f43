// Bundles the project into dist/. Every output lies flat in that folder, so a chunk finds its
// neighbours (workers, the page) beside its own import.meta.url.
import { rmSync } from "node:fs";
import { build } from "esbuild";

rmSync("dist", { recursive: true, force: true });

await build({
  entryPoints: {
    cli: "src/cli/main.ts",
    index: "src/index.ts",
    "monte-carlo-worker": "src/cli/shared/monte-carlo-worker.ts",
  },
  outdir: "dist",
  bundle: true,
  splitting: true,
  format: "esm",
  platform: "node",
  target: "node20",
  packages: "external",
  logLevel: "warning",
});
