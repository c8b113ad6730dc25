// Runs one command of the bundled clang, as `PROGRAM clang …` or `PROGRAM wasm-ld …`, on the real file system.
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { parse } from "node:path";
import { setFlagsFromString } from "node:v8";

// A build is too short to repay optimising clang's 70 MB, or even validating the functions that it never calls.
setFlagsFromString("--wasm-lazy-validation");
setFlagsFromString("--wasm-tiering-budget=2000000000");
// A garbage collection inside one of Node's fast WASI calls crashes the process (nodejs/node 46777).
setFlagsFromString("--no-turbo-fast-api-calls");

// Node would add its warning that WASI is experimental to clang's messages.
process.removeAllListeners("warning");
const { WASI } = process.getBuiltinModule("node:wasi");

const [program = "", ...args] = process.argv.slice(2);
const { root } = parse(process.cwd());
const preopens: Record<string, string> = { "/": root };

/** WASI has one root. On Windows that is the working folder's drive, and any other is a folder such as `/D:`. */
function guestPath(argument: string): string {
  const drive = process.platform === "win32" ? /^[a-z]:\\/i.exec(argument)?.[0] : undefined;
  if (!drive) return argument;
  const mount = drive.toLowerCase() === root.toLowerCase() ? "" : `/${drive.slice(0, 2)}`;
  if (mount) preopens[mount] = drive;
  return mount + argument.slice(2).replaceAll("\\", "/");
}

const working = args[0] === "clang" ? ["-working-directory", process.cwd()] : [];
const guestArgs = ["llvm", ...args, ...working].map(guestPath);
const wasi = new WASI({ version: "preview1", args: guestArgs, preopens });
const module = new WebAssembly.Module(readFileSync(program));
const code = wasi.start(new WebAssembly.Instance(module, wasi.getImportObject() as WebAssembly.Imports));

const rule = args.includes("-MF") ? args[args.indexOf("-MF") + 1] : undefined;
if (process.platform === "win32" && rule && existsSync(rule)) {
  writeFileSync(rule, readFileSync(rule, "utf8").replace(/(?<=\s)\/(?=[a-z]:\/)/gi, ""));
}
process.exit(code);
