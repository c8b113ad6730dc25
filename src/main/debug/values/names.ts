import type { DataType } from "../../../common/data-type.ts";
import type { BuiltinName } from "../../../compiler/kernel/imports.ts";
import { BUILTINS, type Region } from "../../reference/model/layout.ts";
import type { SourceScope, SourceVariable } from "../../toolchain/debug-info/dwarf/scopes.ts";
import type { Frame } from "../replay/trace.ts";
import {
  arrayOf,
  type Datum,
  fromWords,
  type Named,
  numberType,
  scalarOf,
  sliceOf,
  wasmType,
} from "./datum.ts";
import { FrameReader, type Surroundings } from "./frame-reader.ts";

const U32 = numberType("u32");
const AXES: DataType = {
  kind: "struct",
  name: "uint3",
  bytes: 12,
  members: [..."xyz"].map((name, axis) => ({ name, offset: 4 * axis, type: U32 })),
};

const PLAIN_BUILTINS: Readonly<Record<string, BuiltinName>> = {
  id: "id",
  local_index: "local_index",
  lane: "subgroup.lane",
};
const GRID_BUILTINS: Readonly<Record<string, BuiltinName>> = {
  global_id: "global_id",
  local_id: "local_id",
  group_id: "group_id",
};
const CUDA_BUILTINS: Readonly<Record<string, BuiltinName>> = {
  threadIdx: "local_id",
  blockIdx: "group_id",
  blockDim: "group_size",
  gridDim: "group_count",
};

/** Stands for a call where there is none, so that the names outside any can still be read. */
// prettier-ignore
const NO_FRAME: Frame = {
  function: -1, entered: 0, left: Infinity, stackTop: 0, point: -1, site: 0, iterations: [], stoppedAt: {},
  locals: [], setAt: [], operands: [],
};

/** What lies outside any one call: globals, workgroup memory, buffers and built-ins. It holds for one moment. */
export class OuterNames {
  private readonly reader: FrameReader;
  private workgroupNames?: Named[];

  constructor(readonly around: Surroundings) {
    this.reader = new FrameReader(around, NO_FRAME, undefined, 2 ** 32);
  }

  find(name: string): Datum | undefined {
    const isNamed = (each: { readonly name: string }): boolean =>
      each.name === name || each.name === `$${name}`;
    const declared = this.around.traced.symbols.globals.find(isNamed);
    if (declared) return this.reader.variable(declared).datum;
    const builtin = [PLAIN_BUILTINS, GRID_BUILTINS, CUDA_BUILTINS].find((names) =>
      Object.hasOwn(names, name),
    );
    return (
      this.around.memory.buffer(name) ??
      (builtin && this.builtin(builtin[name]!)) ??
      [...this.workgroup(), ...this.globals()].find(isNamed)?.datum
    );
  }

  builtins(): Named[] {
    const isCuda = this.around.traced.symbols.code.language === "cuda";
    const shown = { ...PLAIN_BUILTINS, ...(isCuda ? CUDA_BUILTINS : GRID_BUILTINS) };
    return Object.entries(shown).map(([name, builtin]) => ({ name, datum: this.builtin(builtin) }));
  }

  /** The source's, or without DWARF the module's own that can change. */
  globals(): Named[] {
    const { symbols } = this.around.traced;
    if (symbols.functions.length > 0)
      return symbols.globals
        .map((each) => this.reader.variable(each))
        .filter(({ datum }) => !this.workgroupRegionOf(datum));
    if (symbols.code.locals) return [];
    return symbols.module.globals.flatMap(({ mutable, type }, index) =>
      mutable
        ? {
            name: `global${index}`,
            datum: fromWords(wasmType(type), this.around.trace.state.globals, 4 * index),
          }
        : [],
    );
  }

  /** Memory that a step's argument gives takes its name and type from the parameter that points to it. */
  workgroup(): Named[] {
    if (this.workgroupNames) return this.workgroupNames;
    const { traced, memory } = this.around;
    const regions = memory.regions.filter(({ buffer }) => buffer === undefined);
    if (regions.length === 0) return [];
    const staticsOf = ({ variables, inner }: SourceScope): SourceVariable[] => [
      ...variables.filter(({ locations }) => locations[0]?.operations[0]?.name === "address"),
      ...inner.flatMap(staticsOf),
    ];
    const declared = [...traced.symbols.globals, ...traced.symbols.functions.flatMap(staticsOf)].map((each) =>
      this.reader.variable(each),
    );
    const named = regions.flatMap((region): Named[] => {
      const found = declared.filter(({ datum }) => this.workgroupRegionOf(datum) === region);
      if (found.length > 0) return [...new Map(found.map((each) => [each.name, each])).values()];
      const isUnused = region.byteLength <= 1;
      return isUnused
        ? []
        : [this.pointedTo(region, regions.length > 1 ? `workgroup${region.parameter}` : "workgroup")];
    });
    return (this.workgroupNames = named);
  }

  workgroupRegionOf({ address }: Datum): Region | undefined {
    const region = address === undefined ? undefined : this.around.memory.regionAt(address);
    return region?.buffer === undefined ? region : undefined;
  }

  /** The variable, in any call or none, that holds an address of own memory or workgroup memory. */
  ownerOf(address: number): Named | undefined {
    const holds = ({ datum }: Named): boolean =>
      datum.address !== undefined && datum.address <= address && address < datum.address + datum.type.bytes;
    if (this.around.memory.regionAt(address)) return this.workgroup().find(holds);
    const frame = this.around.trace.state.frames.findLast(({ stackTop }) => stackTop > address);
    return [...(frame ? this.variablesOf(frame) : []), ...this.globals()].find(holds);
  }

  private variablesOf(frame: Frame): Named[] {
    const point = this.around.traced.points.all[frame.point];
    const named: Named[] = [];
    for (let call = point?.call; point; call = call.outer) {
      named.push(...new FrameReader(this.around, frame, call, point.offset).variables());
      if (!call) break;
    }
    return named;
  }

  private pointedTo({ address, byteLength }: Region, fallback: string): Named {
    const { trace, memory } = this.around;
    const pointers = (trace.state.outermost ? this.variablesOf(trace.state.outermost) : []).map(
      ({ name, datum }) => ({
        name,
        datum: sliceOf(datum)?.pointer ?? datum,
      }),
    );
    const found = pointers.find(({ datum }) => datum.type.kind === "pointer" && scalarOf(datum) === address);
    const target =
      found?.datum.type.kind === "pointer" && found.datum.type.target?.bytes ? found.datum.type.target : U32;
    return {
      name: found?.name ?? fallback,
      datum: memory.at(address, arrayOf(target, Math.floor(byteLength / target.bytes))),
    };
  }

  private builtin(name: BuiltinName): Datum {
    const { words } = this.around.memory.machine.real;
    const first = BUILTINS[name] / 4;
    return fromWords(Object.values(PLAIN_BUILTINS).includes(name) ? U32 : AXES, [
      ...words.subarray(first, first + 3),
    ]);
  }
}
