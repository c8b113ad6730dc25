import { savedValues } from "../analysis/fixpoint.ts";
import type { Operation } from "../ir/operations.ts";
import type { Region, Subject } from "../ir/subjects.ts";
import { constantOf, findValues, type IrFunction, isAccess, type Value, type ValueOf } from "../ir/value.ts";

type Probe = ValueOf<"probe">;

const SCALING: readonly Operation[] = [
  "mul",
  "shl",
  "shr_u",
  "shr_s",
  "div_u",
  "div_s",
  "rem_u",
  "s_to_float",
  "u_to_float",
];
const COMPARING: readonly Operation[] = ["lt_u", "le_u", "lt_s", "le_s"];

/**
 * Guesses which parameters are pointers, and returns each one's accesses. Every i32 parameter of `code` is a
 * `base`. A parameter is taken for a pointer if it is a term of an address and is never scaled. One that is
 * compared is less likely to be one.
 */
export function findPointerAccesses(
  code: IrFunction,
  probes: readonly Probe[],
): Map<Region | undefined, Probe[]> {
  const saved = savedValues(code);
  const directly = (operations: readonly Operation[]): Set<Subject | undefined> =>
    new Set(
      findValues(code, ...operations).flatMap(({ args }) =>
        args.filter(({ op }) => op === "base").map(({ subject }) => subject),
      ),
    );
  const [scaled, compared] = [directly(SCALING), directly(COMPARING)];
  const addresses = probes
    .filter(({ subject }) => !subject.place)
    .map((probe) => ({
      probe,
      terms: termsOf(probe.args[0]!, saved).filter((region) => !scaled.has(region)),
    }));

  const pointers = new Map<Region | undefined, Probe[]>();
  // Addresses with fewer terms go first, since they identify the pointers in the ambiguous ones.
  for (const { probe, terms } of addresses.sort((a, b) => a.terms.length - b.terms.length)) {
    const isChoice = ["select", "phi"].includes(probe.args[0]!.op);
    const known = terms.filter((region) => pointers.has(region));
    const likely = terms.filter((region) => !compared.has(region));
    const chosen =
      isChoice && likely.length > 0 ? likely : known.length > 0 ? known : [...likely, ...terms].slice(0, 1);
    for (const region of chosen) pointers.set(region, [...(pointers.get(region) ?? []), probe]);
  }
  return pointers;
}

/** The byte after the last that is accessed through a pointer, if all that is ever added to it is constant. */
export function findReach(code: IrFunction, region: Region | undefined): number | undefined {
  const values = code.blocks.flatMap(({ body }) => body);
  const offsets = new Map<Value, number>(
    findValues(code, "base").flatMap((base) => (base.subject === region ? [[base, 0] as const] : [])),
  );
  let reach = 0;
  for (const value of values) {
    const [first, second] = value.args.map((argument) => offsets.get(argument));
    if (!value.args.some((argument) => offsets.has(argument))) continue;
    const constant = value.args[1] && constantOf(value.args[1]);
    const isAddress = first !== undefined && second === undefined;
    if (isAddress && isAccess(value)) continue;
    if (!isAddress || constant === undefined) return undefined;
    const signed = constant | 0;
    if (value.op === "add" && signed >= 0) offsets.set(value, first + constant);
    else if (value.op === "probe") reach = Math.max(reach, first + value.subject.offset + constant);
    // An atomic tests its address's low bits, and clears them.
    else if (value.op !== "and" || Math.abs(signed) > 8) return undefined;
    else if (signed < 0) offsets.set(value, first);
  }
  const flowsOn = code.blocks.some(({ phis }) =>
    phis.some(({ args }) => args.some((each) => offsets.has(each))),
  );
  return flowsOn ? undefined : reach;
}

/** The parameters that are added, unscaled, into `address`, in the order of their declaration. */
function termsOf(address: Value, saved: ReadonlyMap<Subject | undefined, Value>): Region[] {
  const reached = new Set([address]);
  for (const { op, args, subject, block } of reached) {
    const roundsAddress = op === "and" && ((constantOf(args[1]!) ?? 0) | 0) < 0;
    let sources: readonly (Value | undefined)[] = [];
    if (op === "add" || op === "or" || roundsAddress) sources = args;
    // What a loop adds to a pointer is a stride, so only its first value counts, unless it swaps pointers.
    else if (op === "phi")
      sources = args.filter(
        (each, index) => block!.predecessors[index]!.order < block!.order || each.op !== "add",
      );
    else if (op === "sub") sources = args.slice(0, 1);
    else if (op === "select") sources = args.slice(1);
    else if (op === "restore") sources = [saved.get(subject)];
    for (const source of sources) if (source) reached.add(source);
  }
  return [...reached]
    .filter((value) => value.op === "base")
    .sort((a, b) => a.id - b.id)
    .map(({ subject }) => subject);
}
