import { Provenance } from "../analysis/provenance.ts";
import type { Builder } from "../ir/builder.ts";
import { PASS, rewrite, Rewriter, type Pass, type Rules } from "../ir/rewrite.ts";
import type { OwnArea, Region } from "../ir/subjects.ts";
import { constantOf, type AccessValue, type IrFunction, type Value, type ValueOf } from "../ir/value.ts";
import type { Notes } from "../kernel/notes.ts";
import type { KernelFacts } from "../translate/translate.ts";
import { placeWindows, type Window } from "./windows.ts";

/**
 * Gives every access a place, and turns probes into bounds checks. An address that can point into several places
 * branches on its value at run time.
 */
export function resolvePointers(code: IrFunction, facts: KernelFacts, notes: Notes): IrFunction {
  return rewrite(code, (rewriter) => new PointerResolver(rewriter, facts, notes));
}

class PointerResolver implements Rules {
  private readonly builder: Builder;
  private readonly provenance: Provenance;
  private readonly windows: ReadonlyMap<Region, Window>;
  private readonly sizes: Map<Region, Value> = new Map();

  constructor(
    private readonly rewriter: Rewriter,
    private readonly facts: KernelFacts,
    private readonly notes: Notes,
  ) {
    this.builder = rewriter.builder;
    this.provenance = new Provenance(rewriter.source);
    this.windows = placeWindows(this.provenance.regions, facts.memory.end);
  }

  begin(): void {
    const { builder } = this;
    for (const region of this.facts.request.regions) {
      const { byteLength } = region;
      this.sizes.set(
        region,
        byteLength === undefined ? builder.emit("length", "i32", [], 0, region) : builder.i32(byteLength),
      );
    }
  }

  instruction(value: Value, args: Value[]): Value | void | Pass {
    switch (value.op) {
      case "base":
        return this.builder.i32(this.windows.get(value.subject)!.base);
      case "length":
        return this.sizes.get(value.subject);
      case "probe":
        return void this.probe(value, args);
      case "load":
      case "store":
      case "atomic":
        return value.subject.place ? PASS : this.access(value, args, this.placesOf(value));
      default:
        return PASS;
    }
  }

  /** The places that the address can point into. The last is the default, for addresses in no other's window. */
  private placesOf({ args, subject }: AccessValue | ValueOf<"probe">): (Region | OwnArea)[] {
    const { regions, own } = this.provenance.candidates(args[0]!);
    const places = own ? [...regions, this.facts.memory] : [...regions];
    if (places.length > 1) {
      const names = places.map((place) =>
        place.kind === "own" ? "the invocation's own memory" : `"${place.name}"`,
      );
      this.notes.add(
        "slow-access",
        `this pointer can lead to ${names.join(" or ")}, so the access chooses at run time`,
        subject.origin,
        true,
      );
    }
    return places;
  }

  private isInWindow(address: Value, region: Region): Value {
    const { start, end } = this.windows.get(region)!;
    return this.builder.compare("lt_u", this.builder.op("sub", address, start), end - start);
  }

  private offsetIn(place: Region | OwnArea, address: Value): Value {
    return place.kind === "own" ? address : this.builder.op("sub", address, this.windows.get(place)!.base);
  }

  private access(
    value: AccessValue,
    args: readonly Value[],
    [place, ...others]: readonly (Region | OwnArea)[],
  ): Value | undefined {
    const { builder } = this;
    const [address, ...operands] = args;
    const here = (): Value =>
      builder.emit(value.op, value.type, [this.offsetIn(place!, address!), ...operands], 0, {
        ...value.subject,
        place,
      });
    if (others.length === 0) return here();
    const elsewhere = (): Value => this.access(value, args, others)!;
    const isHere = this.isInWindow(address!, place as Region);
    return value.type === "void"
      ? void builder.when(isHere, here, elsewhere)
      : builder.choose(value.type, isHere, here, elsewhere);
  }

  private probe(value: ValueOf<"probe">, [address, length, memoryBytes]: Value[]): void {
    const { builder } = this;
    const access = value.subject;
    const { origin, write } = access;
    const start = builder.op("add", address!, access.offset);
    const places = access.place ? [access.place] : this.placesOf(value);
    let remaining = builder.bool(true);
    for (const place of places) {
      const isHere = place === places.at(-1) ? remaining : this.isInWindow(start, place as Region);
      remaining = builder.op("and", remaining, builder.op("not", isHere));
      if (place.kind === "own") {
        const failed = this.overruns(address!, access.offset, length!, memoryBytes!);
        builder.check(
          builder.op("and", isHere, failed),
          { kind: "memory-out-of-bounds", origin, access: { write } },
          start,
        );
      } else {
        const offset = access.place ? start : this.offsetIn(place, start);
        const failed = this.overruns(offset, 0, length!, this.sizes.get(place)!);
        const { name: buffer, byteLength } = place;
        builder.check(
          builder.op("and", isHere, failed),
          { kind: "buffer-out-of-bounds", origin, access: { write, buffer, byteLength } },
          offset,
        );
      }
    }
  }

  /** Whether `start + offset + length` is above `size`, without overflow. Only a constant length comes with an offset. */
  private overruns(start: Value, offset: number, length: Value, size: Value): Value {
    const { builder } = this;
    if (offset + (constantOf(length) ?? 0) >= 2 ** 32) return builder.bool(true);
    const extent = builder.op("add", length, offset);
    return builder.op(
      "or",
      builder.compare("lt_u", size, extent),
      builder.compare("lt_u", builder.op("sub", size, extent), start),
    );
  }
}
