// `npm run fuzz`: the fuzz tests that `npm test` samples, at full length.
import process from "node:process";

process.env.SCORIA_FUZZ_INPUTS ??= "100000";
process.argv.push("--testTimeout=0", ...(process.argv.length > 2 ? [] : ["test/fuzz"]));
await import("./test.js");
