// Runs a worker's TypeScript source, for tests and scripts. A worker ignores `--import tsx`.
import { register } from "node:module";
import { pathToFileURL } from "node:url";
import { register as registerTypeScript } from "tsx/esm/api";

registerTypeScript();
register("./leave-untouched.js", import.meta.url);
const [, , entry = ""] = process.argv;
await import(pathToFileURL(entry).href);
