import { Provenance } from "../analysis/provenance.ts";
import { accessKey, type ExecutionProfile } from "../base/guidance.ts";
import type { Builder } from "../ir/builder.ts";
import { PASS, rewrite, Rewriter, type Pass, type Rules } from "../ir/rewrite.ts";
import type { Check, OwnArea, Region } from "../ir/subjects.ts";
import { constantOf, type AccessValue, type IrFunction, type Value, type ValueOf } from "../ir/value.ts";
import type { Notes } from "../kernel/notes.ts";
import type { KernelFacts } from "../translate/translate.ts";
import { placeWindows, type Window } from "./windows.ts";

/**
 * Gives every access a place, and turns probes into bounds checks. An address that can point into several places
 * branches on its value at run time. With a profile, an access bets that it goes only where it was seen to go.
 */
export function resolvePointers(
  code: IrFunction,
  facts: KernelFacts,
  notes: Notes,
  profile?: ExecutionProfile,
): IrFunction {
  return rewrite(code, (rewriter) => new PointerResolver(rewriter, facts, notes, profile));
}

/** Where an address is taken to point. The last place is the default, for addresses in no other's window. */
interface Places {
  readonly list: readonly (Region | OwnArea)[];
  /** The profile has ruled out some places, so an address outside the last one may be no trap but a lost bet. */
  readonly isBet: boolean;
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
    private readonly profile: ExecutionProfile | undefined,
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
        return value.subject.place ? PASS : this.resolve(value, args);
      default:
        return PASS;
    }
  }

  private placesOf({ args, subject }: AccessValue | ValueOf<"probe">): Places {
    const { provenance, facts } = this;
    const { regions, own } = subject.anywhere
      ? { regions: provenance.regions, own: true }
      : provenance.candidates(args[0]!);
    const possible = own ? [...regions, facts.memory] : [...regions];
    const seen = this.profile?.accesses.get(accessKey(subject.origin.offset, subject.write));
    const wasSeen = (place: Region | OwnArea): boolean =>
      place.kind === "own" ? seen?.own !== undefined : (seen?.regions.includes(this.nameOf(place)) ?? false);
    const isProven = !own && regions.length === 1;
    const places = !this.profile || isProven || seen?.trapped ? possible : possible.filter(wasSeen);
    if (places.length > 1 && !subject.anywhere) {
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
    return { list: places, isBet: places.length < possible.length };
  }

  /** As a profile names it. */
  private nameOf(region: Region): string | number {
    const { args, sharedVariables } = this.facts.request;
    if (region.kind === "buffer") return region.name;
    if (sharedVariables.includes(region)) return args.length + sharedVariables.indexOf(region);
    return args.findIndex((each) => "region" in each && each.region === region);
  }

  private resolve(value: AccessValue, args: readonly Value[]): Value | undefined {
    const { builder } = this;
    const { list, isBet } = this.placesOf(value);
    const bet = { kind: "bet-lost", origin: value.subject.origin } as const;
    if (list.length === 0) return void builder.check(builder.bool(true), bet);
    // Where there are checks, the probe before the access has made this bet. One on own memory comes later.
    if (isBet && !this.facts.request.checks && list.at(-1)!.kind !== "own") {
      const windows = list.map((region) => this.isInWindow(args[0]!, region as Region));
      builder.check(
        builder.op(
          "not",
          windows.reduce((a, b) => builder.op("or", a, b)),
        ),
        bet,
      );
    }
    return this.access(value, args, list);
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
    const { list: places, isBet } = access.place
      ? { list: [access.place as Region], isBet: false }
      : this.placesOf(value);
    const bet = { kind: "bet-lost", origin } as const;
    // A bulk instruction that has only ever moved no bytes has been seen nowhere.
    if (places.length === 0) return this.probeNowhere(address!, length!, memoryBytes!, bet);
    const trapped = this.profile?.accesses.get(accessKey(origin.offset, write))?.trapped;
    let remaining = builder.bool(true);
    for (const place of places) {
      const isHere = place === places.at(-1) ? remaining : this.isInWindow(start, place as Region);
      remaining = builder.op("and", remaining, builder.op("not", isHere));
      const mayTrap = !isBet || place !== places.at(-1);
      if (place.kind === "own" && this.profile && !trapped && (constantOf(length!) ?? 0) > 0) {
        // The bet on own memory's layout makes this check too, and usually shares it among an object's fields.
        builder.when(isHere, () =>
          builder.emit("probe", "void", [address!, length!, memoryBytes!], 0, { ...access, place }),
        );
      } else if (place.kind === "own") {
        const failed = this.overruns(address!, access.offset, length!, memoryBytes!);
        builder.check(
          builder.op("and", isHere, failed),
          mayTrap ? { kind: "memory-out-of-bounds", origin, access: { write } } : bet,
          start,
        );
      } else {
        const offset = access.place ? start : this.offsetIn(place, start);
        const failed = this.overruns(offset, 0, length!, this.sizes.get(place)!);
        const { name: buffer, byteLength } = place;
        builder.check(
          builder.op("and", isHere, failed),
          mayTrap ? { kind: "buffer-out-of-bounds", origin, access: { write, buffer, byteLength } } : bet,
          offset,
        );
      }
    }
  }

  private probeNowhere(address: Value, length: Value, memoryBytes: Value, bet: Check): void {
    const { builder } = this;
    builder.check(
      builder.op("or", builder.compare("ne", length, 0), builder.compare("lt_u", memoryBytes, address)),
      bet,
    );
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
