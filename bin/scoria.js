#!/usr/bin/env node
// The package.json beside this file makes it CommonJS, which Node starts sooner than a module.
const { existsSync } = require("node:fs");
const { join } = require("node:path");

const built = join(__dirname, "..", "out", "main", "processes", "cli.cjs");

if (existsSync(built)) {
  require(built);
} else {
  console.error("scoria: this copy has not been built\n  help: run `npm run build` in its folder");
  process.exitCode = 2;
}
