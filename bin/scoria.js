#!/usr/bin/env node
import { existsSync } from "node:fs";

const built = new URL("../out/main/cli.js", import.meta.url);

if (existsSync(built)) {
  await import(built.href);
} else {
  console.error("scoria: this copy has not been built\n  help: run `npm run build` in its folder");
  process.exitCode = 2;
}
