import { PORTABLE_TARGET } from "../../../src/compiler/base/target.ts";
import { checkRequest } from "../../../src/compiler/kernel/request.ts";
import { translate } from "../../../src/compiler/translate/translate.ts";
import { decodeModule } from "../../../src/compiler/wasm/decode.ts";
import { wat } from "../wasm/wat.ts";
import { parseFunction } from "./parse.ts";
import { Scope } from "./subjects.ts";

/** What every case's code stands in for: `own[0..65536]`, a stack below 4096, and the words 11 and 22 at 8192. */
const MODULE = decodeModule(
  wat(`(module (memory 1) (global (mut i32) (i32.const 4096))
    (data (i32.const 8192) "\\0b\\00\\00\\00\\16\\00\\00\\00") (func (export "main")))`),
);

/** A profile in which every access was seen to do the same: to touch the `own` bytes, and perhaps to be misaligned. */
function profileOf({ own: [start, end] = [0, 0], wasMisaligned = false }) {
  const access = { own: { start, end }, regions: [], wasMisaligned, trapped: false };
  return { accesses: { get: () => access }, read: [], written: [access.own], memoryBytes: 65536 };
}

/** A function's text as code, with the facts that passes want beside it. By default 64 invocations run it. */
export function parseKernel(text: string, { threads = [64, 1, 1], target = {}, seen, ...options } = {}) {
  const request = checkRequest(MODULE, {
    ...options,
    target: { ...PORTABLE_TARGET, ...target },
    guidance: seen && { profile: profileOf(seen) },
    launch: threads ? { threads, buffers: {} } : undefined,
  });
  const { facts } = translate(request);
  const scope = new Scope(facts.memory);
  const code = parseFunction(text, scope);
  return { code, facts: { ...facts, request: { ...request, regions: scope.regions } } };
}
