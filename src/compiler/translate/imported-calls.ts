import type { SubgroupFeature } from "../base/target.ts";
import { wordCount } from "../host/scalars.ts";
import { MATH_NAMES, MEETINGS, subgroupFeatureOf, type SubgroupOperation } from "../ir/device-operations.ts";
import type { Origin, Region } from "../ir/subjects.ts";
import type { Value } from "../ir/value.ts";
import { fromWords, toWords } from "../ir/words.ts";
import { type KernelImport } from "../kernel/imports.ts";
import type { FunctionType } from "../wasm/module.ts";
import { SUBGROUP_IMPORTS } from "./call-graph.ts";
import { refuse, type Instance } from "./instance.ts";
import { loadValue, storeValue } from "./memory-access.ts";
import { elementOf } from "./memory-instructions.ts";
import { printStdio } from "./print-stdio.ts";
import { canPrint, markSource, printDecimal, printText } from "./print-text.ts";
import { callSystem } from "./system-calls.ts";

/** Builds a call of an import. */
export function callImport(
  instance: Instance,
  meaning: KernelImport,
  type: FunctionType,
  args: Value[],
  origin: Origin,
): Value[] {
  const { builder } = instance;
  switch (meaning.kind) {
    case "builtin":
      if (meaning.name.startsWith("subgroup.")) requireSubgroupFeature(instance, "basic", origin);
      return [instance.grid.builtin(builder, meaning.name, meaning.axis)];
    case "size":
      return [builder.emit("length", "i32", [], 0, boundRegion(instance, meaning.slot, origin))];
    case "load":
    case "store": {
      const location = { address: args[0]!, place: boundRegion(instance, meaning.slot, origin), origin };
      const width = 4 * wordCount(meaning.type);
      const element = elementOf(meaning.type, width);
      if (meaning.kind === "load")
        return [loadValue(instance, location, instance.typeOf(meaning.type), width, element)];
      storeValue(instance, location, args[1]!, width, element);
      return [];
    }
    case "barrier":
      requireStraightCalls(instance, "a barrier", origin);
      requireWholeGroups(instance, origin);
      // The interpreter's barriers are pauses, which wait for no invocation that has finished.
      builder.emit(
        "barrier",
        "void",
        [],
        MEETINGS.indexOf(meaning.allowsReturns && !instance.isSeparate ? "remaining" : "workgroup"),
      );
      return [];
    case "warp": {
      requireStraightCalls(instance, "a warp operation", origin);
      requireWholeGroups(instance, origin);
      if (instance.calls.reachesImport(SUBGROUP_IMPORTS))
        throw refuse("a kernel cannot use both warp and subgroup operations", origin);
      const kind = MEETINGS.indexOf(meaning.name);
      const operands = meaning.name === "ballot" ? [builder.compare("ne", args[0]!, 0)] : args;
      const result = builder.emit("barrier", meaning.name === "sync" ? "void" : "i32", operands, kind);
      return type.results.map(() => result);
    }
    case "trap":
      instance.trap("unreachable", origin);
      return [];
    case "print":
      if (canPrint(instance))
        builder.emit(
          "print",
          "void",
          args.flatMap((value) => toWords(builder, value)),
          0,
          { origin, types: meaning.types },
        );
      return [];
    case "print_text":
      printText(instance, { address: args[0]!, limit: args[1]! }, origin);
      return [];
    case "stdio":
      printStdio(instance, meaning, args, origin);
      return type.results.map((result) => instance.constant(result, 0n));
    case "print_decimal":
      printDecimal(instance, meaning.type, args[0]!, origin);
      return [];
    case "print_from_here":
      markSource(instance, origin);
      return [];
    case "can_print":
      return [builder.i32(Number(canPrint(instance)))];
    case "answer":
    case "write":
    case "log":
    case "exit":
    case "missing": {
      const errno = callSystem(instance, meaning, args, origin);
      return errno && type.results.length > 0 ? [errno] : [];
    }
    case "math": {
      const result = builder.emit(
        "math",
        "f32",
        args.map((value) => builder.bitcast("f32", value)),
        MATH_NAMES.indexOf(meaning.name),
      );
      return [builder.bitcast(instance.typeOf("f32"), result)];
    }
    default:
      return [callSubgroup(instance, meaning, type, args, origin)];
  }
}

function boundRegion({ request }: Instance, slot: string, origin: Origin): Region {
  const region = request.slots.get(slot);
  if (!region)
    throw refuse(
      `the kernel uses buffer ${slot}, but nothing is bound there`,
      origin,
      `add "bindings": { "${slot}": "NAME" } to the step`,
    );
  return region;
}

/**
 * Invocations in a dispatcher can be at different cases, so a barrier or subgroup operation inside one would not be
 * uniform.
 */
function requireStraightCalls({ dispatcherDepth }: Instance, what: string, origin: Origin): void {
  if (dispatcherDepth > 0)
    throw refuse(
      `${what} in a recursive function is not supported`,
      origin,
      "turn the recursion into a loop",
    );
}

function requireWholeGroups({ grid }: Instance, origin: Origin): void {
  if (!grid.hasPartialGroups) return;
  const message = `a kernel with barriers needs whole workgroups, but ${grid.threads!.join("×")} threads do not divide into groups of ${grid.workgroup.join("×")}`;
  const rounded = grid.groups!.map((count, axis) => count * grid.workgroup[axis]!);
  throw refuse(message, origin, `run ${rounded.join("×")} threads, or choose another workgroup size`);
}

function requireSubgroupFeature({ request }: Instance, feature: SubgroupFeature, origin: Origin): void {
  if (!request.target.subgroup.includes(feature))
    throw refuse(`this device has no subgroup operations of the kind "${feature}"`, origin);
}

function callSubgroup(
  instance: Instance,
  operation: SubgroupOperation,
  { results }: FunctionType,
  args: Value[],
  origin: Origin,
): Value {
  const { builder } = instance;
  const resultType = instance.typeOf(results[0]!);
  requireStraightCalls(instance, "a subgroup operation", origin);
  requireSubgroupFeature(instance, subgroupFeatureOf(operation), origin);
  if (operation.kind !== "vote") {
    const type = results[0] === "f32" && operation.kind !== "shuffle" ? "f32" : "i32";
    return builder.bitcast(
      resultType,
      builder.emit("subgroup", type, [builder.bitcast(type, args[0]!), ...args.slice(1)], 0, operation),
    );
  }
  const conditions = args.map((flag) => builder.compare("ne", flag, 0));
  if (operation.name !== "ballot")
    return builder.fromBool(builder.emit("subgroup", "bool", conditions, 0, operation));
  const mask = toWords(builder, builder.emit("subgroup", "i32x4", conditions, 0, operation));
  return fromWords(builder, resultType, mask.slice(0, wordCount(results[0]!)));
}
