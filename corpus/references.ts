// The answers that programs are compared with.
import { execFile } from "node:child_process";
import { basename, extname, join } from "node:path";
import { promisify } from "node:util";
import { buildKernel } from "../src/main/toolchain/build.ts";

const run = promisify(execFile);

/** A fused multiply-add would round differently from WebAssembly, whose `char` is also signed. */
const C_FLAGS = ["-O2", "-ffp-contract=off", "-fsigned-char"];
const NATIVE_BUILDS: Readonly<Record<string, (source: string) => string[]>> = {
  ".c": (source) => ["cc", ...C_FLAGS, source, "-lm"],
  ".cpp": (source) => ["c++", "-std=c++17", ...C_FLAGS, source],
  ".rs": (source) => ["rustc", "--edition=2021", "-Copt-level=1", source],
};

/** Builds a program with the host's own compiler and libraries, and pipes the input through it. */
export async function runNatively(source: string, input: Uint8Array, folder: string): Promise<Uint8Array> {
  const executable = join(folder, `${basename(source)}.exe`);
  const [compiler, ...parameters] = NATIVE_BUILDS[extname(source)]!(source);
  await run(compiler!, [...parameters, "-o", executable]);
  const running = run(executable, { encoding: "buffer", maxBuffer: Infinity });
  // Its exit status says why it stopped reading.
  running.child.stdin!.on("error", () => {}).end(input);
  return (await running).stdout;
}

/** The buffers lie this many pages past the module's own memory, out of reach of its heap. */
const HEAP_PAGES = 256;
const PAGE_BYTES = 65536;

export interface NodeRun {
  readonly source: string;
  readonly entry: string;
  readonly threads: number;
  readonly input: Uint8Array;
  readonly outputBytes: number;
}

/** Runs a kernel's module in Node's WebAssembly engine, with a new instance for each invocation. */
export async function runInNode({
  source,
  entry,
  threads,
  input,
  outputBytes,
}: NodeRun): Promise<Uint8Array> {
  const module = new WebAssembly.Module(Uint8Array.from((await buildKernel({ path: source })).bytes));
  const output = new Uint8Array(outputBytes);
  const share = outputBytes / threads;
  for (let id = 0; id < threads; id++) {
    const { exports } = new WebAssembly.Instance(module, importsFor(module, id));
    const memory = exports.memory as WebAssembly.Memory;
    const pages = memory.grow(HEAP_PAGES + Math.ceil((input.length + outputBytes) / PAGE_BYTES));
    const inputAt = (pages + HEAP_PAGES) * PAGE_BYTES;
    const outputAt = inputAt + input.length;
    new Uint8Array(memory.buffer).set(input, inputAt);
    (exports[entry] as (input: number, output: number) => void)(inputAt, outputAt);
    output.set(new Uint8Array(memory.buffer, outputAt + id * share, share), id * share);
  }
  return output;
}

function importsFor(module: WebAssembly.Module, id: number): WebAssembly.Imports {
  const imports: WebAssembly.Imports = {};
  for (const { module: from, name } of WebAssembly.Module.imports(module)) {
    (imports[from] ??= {})[name] = (): number => {
      if (from === "spv" && name === "id") return id;
      throw new Error(`the program called ${from}.${name}, which the reference does not have`);
    };
  }
  return imports;
}
