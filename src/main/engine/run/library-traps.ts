import type { TrapReport } from "../../../compiler/host/report.ts";

export type Meaning = readonly [message: string, help?: string];

const NO_UNWINDING = "a kernel has no exceptions, so check before the call";

/** The functions of C's and C++'s libraries that end in a trap. The first that is on the stack says why. */
const CAUSES: readonly (readonly [name: RegExp, explain: (match: RegExpExecArray) => Meaning])[] = [
  [
    /^operator new|::__throw_bad_alloc\b/,
    () => ["out of memory in new", "an invocation's heap can grow to 1 GiB"],
  ],
  [/^(?:\S+ )?std::.*__throw_(\w+)/, ([, name]) => [`the library threw std::${name}`, NO_UNWINDING]],
  [/^std::.*\b__call_empty\(/, () => ["the library threw std::bad_function_call", NO_UNWINDING]],
  [
    /^__cxa_(allocate_exception|rethrow)$/,
    () => ["an exception was thrown", "a kernel cannot catch one: return an error instead"],
  ],
  [/^__cxa_bad_cast$/, () => ["a dynamic_cast of a reference failed", "cast a pointer, and test it"]],
  [/^__cxa_pure_virtual$/, () => ["called a pure virtual function"]],
  [/^std::terminate\(/, () => ["std::terminate was called"]],
  [/^scoria_invalid_free$/, () => ["freed memory that is already free, or did not come from malloc"]],
  [/^longjmp\b/, () => ["longjmp was called", "a kernel cannot jump out of a call: return an error"]],
  [
    /^long_double_not_supported$/,
    () => [
      "a long double was formatted or parsed",
      "name that type in the kernel's own file, to enable this",
    ],
  ],
  [/^abort$/, () => ["abort was called"]],
];

/** A stack that lies first in memory overflows past address 0, to within this of the last address. */
const OVERFLOW_REACH = 2 ** 26;

/** What a trap means, where it is a library's way to report an error. */
export function libraryMeaning({ site }: TrapReport): Meaning | undefined {
  if (site.kind !== "unreachable") return undefined;
  const names = [site.position, ...site.callers].map(({ functionName = "" }) => functionName);
  for (const [pattern, explain] of CAUSES) {
    const match = names.map((name) => pattern.exec(name)).find((found) => found !== null);
    if (match) return explain(match);
  }
  return undefined;
}

export function overflowHelp({ site, address }: TrapReport): string | undefined {
  if (site.kind !== "memory-out-of-bounds" || address === undefined) return undefined;
  if (address >>> 0 < 2 ** 32 - OVERFLOW_REACH) return undefined;
  return "this is just below address 0, so the stack may have overflowed: make large arrays static or allocate them, and check that any recursion ends";
}
