import type { Axis } from "../base/target.ts";
import type { Access, Input, Region, Span, StackSlot, Subjects, WordArray } from "./subjects.ts";

/** An array's initial contents are printed up to this length. */
const LONGEST_LISTED = 16;

/** The words that stand for a subject. Those that are absent or false are left out. */
export type Words = readonly (string | false | undefined)[];

/** `name=value`, if there is a value. */
export function attribute(name: string, value: string | number | undefined): string | undefined {
  return value === undefined ? undefined : `${name}=${value}`;
}

export function joinWords(words: Words): string {
  return words.filter((word) => word).join(" ");
}

/** Names the memories and stack slots of one function, as they are first mentioned. */
export class Names {
  /** A line for each memory that has been named. */
  readonly declarations: string[] = [];
  private readonly memories: Map<Region | WordArray, string> = new Map();
  private readonly counts: Map<string, number> = new Map();
  private readonly frames: Map<StackSlot["frame"], StackSlot[]> = new Map();

  region(region: Region): string {
    return this.declare(region, region.name, () => [attribute("bytes", region.byteLength)]);
  }

  array(array: WordArray): string {
    if (array.kind === "buffer") return this.region(array.region) + printSpan(array.range);
    return this.declare(array, array.kind, () => {
      if (!("initial" in array)) return ["words" in array && attribute("words", array.words)];
      const { initial } = array;
      const isListed = initial.length <= LONGEST_LISTED && initial.some((word) => word !== 0);
      return [attribute("words", initial.length), isListed && attribute("initial", initial.join())];
    });
  }

  place(place: Access["place"]): string {
    if (place?.kind === "packed") return this.array(place.array);
    return !place ? "anywhere" : place.kind === "own" ? `own${printSpan(place)}` : this.region(place);
  }

  slot(slot: StackSlot): string {
    const slots = this.frames.get(slot.frame) ?? [];
    this.frames.set(slot.frame, slots);
    if (!slots.includes(slot)) slots.push(slot);
    return `frame${[...this.frames.keys()].indexOf(slot.frame)}.${slots.indexOf(slot)}`;
  }

  private declare(memory: Region | WordArray, wanted: string, attributes: () => Words): string {
    const known = this.memories.get(memory);
    if (known) return known;
    const count = (this.counts.get(wanted) ?? 0) + 1;
    const name = printName(wanted) + (count > 1 ? `#${count}` : "");
    this.counts.set(wanted, count);
    this.memories.set(memory, name);
    this.declarations.push(joinWords([name, "=", memory.kind, ...attributes()]));
    return name;
  }
}

/** Quoted, unless it is one word that means nothing else in the text. */
function printName(name: string): string {
  const isPlain = /^[a-z_]\w*$/i.test(name) && !/^([vb]\d+|true|false|own|anywhere)$/.test(name);
  return isPlain ? name : JSON.stringify(name);
}

function printSpan(span: Span | undefined): string {
  return span ? `[${span.start}..${span.end}]` : "";
}

function withAxis(name: string, axis: Axis | undefined): string {
  return axis === undefined ? name : `${name}.${"xyz"[axis]}`;
}

function printInput(input: Input): Words {
  if (input.kind === "builtin") return [withAxis(input.variable, input.axis)];
  if (input.kind !== "argument") return [withAxis(input.kind, "axis" in input ? input.axis : undefined)];
  return [
    `argument${input.parameter}`,
    input.type !== "i32" && attribute("type", input.type),
    input.word > 0 && attribute("word", input.word),
    attribute("promised", input.promised),
  ];
}

function printAccess({ atomic, width, place, offset, checkedBytes }: Access, names: Names): Words {
  return [
    atomic,
    `${width}B`,
    names.place(place),
    offset !== 0 && attribute("offset", offset),
    attribute("checks", checkedBytes),
  ];
}

/** How each operation's subject is written. test/compiler/ir-text/subjects.ts reads them back. */
const PRINTERS: { readonly [Op in keyof Subjects]: (subject: Subjects[Op], names: Names) => Words } = {
  check: ({ kind, access }) => [
    kind,
    access && (access.write ? "write" : "read"),
    access?.buffer !== undefined && attribute("buffer", printName(access.buffer)),
    attribute("unit", access?.unit),
  ],
  probe: ({ write, place, offset, element }, names) => [
    write ? "write" : "read",
    names.place(place),
    offset > 0 && attribute("offset", offset),
    attribute("element", element),
  ],
  load: printAccess,
  store: printAccess,
  atomic: printAccess,
  base: (region, names) => [names.region(region)],
  length: (region, names) => [names.region(region)],
  input: (input) => [...printInput(input), attribute("max", input.max)],
  save: (slot, names) => [names.slot(slot)],
  restore: (slot, names) => [names.slot(slot)],
  read: (array, names) => [names.array(array)],
  write: (array, names) => [names.array(array)],
  update: (array, names) => [names.array(array)],
  subgroup: (operation) => [operation.kind, "name" in operation ? operation.name : operation.combiner],
  print: ({ types, text }) => [...types, text && attribute("text", JSON.stringify(Object.values(text)[0]))],
};

export function printSubject<Op extends keyof Subjects>(op: Op, subject: Subjects[Op], names: Names): Words {
  return PRINTERS[op](subject, names);
}
