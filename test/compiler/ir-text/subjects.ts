// Reads what src/compiler/ir/print-subjects.ts writes.

/** Splits at spaces, except inside a quoted name. */
export function splitWords(text: string): string[] {
  return text.match(/(?:"(?:\\.|[^"\\])*"|[^\s"])+/g) ?? [];
}

/** The `name=value` words, with numbers as numbers. */
export function attributesOf(words: string[]): Record<string, string | number> {
  const pairs = words.flatMap((word) => {
    const [, name, value] = /^(\w+)=(.+)$/.exec(word) ?? [];
    return name ? [[name, /^\d+$/.test(value) ? Number(value) : value]] : [];
  });
  return Object.fromEntries(pairs);
}

const unquote = (name: string) => (name.startsWith('"') ? JSON.parse(name) : name);

function splitSpan(word: string) {
  const [, name, start, end] = /^(.*?)(?:\[(\d+)\.\.(\d+)\])?$/.exec(word)!;
  return { name, span: start ? { start: Number(start), end: Number(end) } : undefined };
}

/** The things that one function's subjects refer to. Passes compare them by identity, so each is made once. */
export class Scope {
  readonly regions = [];
  /** The text has no origins. Each probe, check and print starts one, which the accesses after it share. */
  origin = { offset: 1, functionName: "main" };
  private readonly known = new Map<string, object>();

  /** An access to the addresses of `memory` gets that very object as its place. */
  constructor(memory?: { start: number; end: number }) {
    if (memory) this.known.set(`own[${memory.start}..${memory.end}]`, memory);
  }

  declare([name, , kind, ...rest]: string[]) {
    const { bytes, words, initial } = attributesOf(rest);
    if (kind === "buffer" || bytes !== undefined) {
      this.regions.push({ kind, name: unquote(name.replace(/#\d+$/, "")), byteLength: bytes });
      this.known.set(name, this.regions.at(-1));
    } else if (["local", "table", "constants"].includes(kind)) {
      const contents = new Uint32Array(Number(words));
      contents.set(`${initial ?? ""}`.split(",").map(Number));
      this.known.set(name, { kind, initial: contents });
    } else {
      this.known.set(name, { kind, words });
    }
  }

  once(key: string, make: () => object) {
    if (!this.known.has(key)) this.known.set(key, make());
    return this.known.get(key);
  }

  memory(name: string) {
    if (!this.known.has(name)) throw new Error(`${name} is not declared`);
    return this.known.get(name);
  }

  place(word: string) {
    const { name, span } = splitSpan(word);
    if (name === "anywhere") return undefined;
    return name === "own" ? this.once(word, () => ({ kind: "own", ...span })) : this.memory(word);
  }

  array(word: string, writes: boolean) {
    const { name, span } = splitSpan(word);
    const memory = this.memory(name);
    if (memory.kind !== "buffer") return memory;
    const array = this.once(`array ${word}`, () => ({ kind: "buffer", region: memory, range: span }));
    array.isWritten ||= writes;
    return array;
  }

  newOrigin() {
    return (this.origin = { ...this.origin, offset: this.origin.offset + 1 });
  }
}

function readAccess(words: string[], scope: Scope, write: boolean) {
  const [width, place] = words;

  const { origin } = scope;
  return { place: scope.place(place), width: parseInt(width), offset: 0, write, origin };
}

function readInput([word, ...rest]: string[]) {
  const [name, letter] = word.split(".");
  const common = { ...(letter && { axis: "xyz".indexOf(letter) }), ...attributesOf(rest) };
  if (/^[A-Z]/.test(name)) return { kind: "builtin", variable: name, ...common };
  const parameter = /^argument(\d+)$/.exec(name)?.[1];
  return parameter
    ? { kind: "argument", parameter: Number(parameter), type: "i32", word: 0, ...common }
    : { kind: name, ...common };
}

function readSlot([name]: string[], scope: Scope) {
  const frame = scope.once(name.split(".")[0], () => ({ origin: scope.origin }));
  return scope.once(name, () => ({ frame }));
}

/** An operation that has a subject needs a line here. Any other is read with no help. */
export const SUBJECT_READERS: Record<string, (words: string[], scope: Scope) => object> = {
  check([kind, direction, ...rest], scope) {
    const { buffer, unit } = attributesOf(rest);
    const access = direction && { write: direction === "write", buffer: buffer && unquote(buffer), unit };
    return { kind, origin: scope.newOrigin(), access };
  },
  probe: ([direction, place, ...rest], scope) => ({
    place: scope.place(place),
    width: 0,
    offset: 0,
    write: direction === "write",
    origin: scope.newOrigin(),
    ...attributesOf(rest),
  }),
  load: (words, scope) => readAccess(words, scope, false),
  store: (words, scope) => readAccess(words, scope, true),
  atomic: ([atomic, ...words], scope) => ({ ...readAccess(words, scope, atomic !== "load"), atomic }),
  base: ([name], scope) => scope.memory(name),
  length: ([name], scope) => scope.memory(name),
  input: (words, scope) => scope.once(`input ${words.join(" ")}`, () => readInput(words)),
  save: readSlot,
  restore: readSlot,
  read: ([name], scope) => scope.array(name, false),
  write: ([name], scope) => scope.array(name, true),
  update: ([name], scope) => scope.array(name, true),
  subgroup: ([kind, name]) =>
    kind === "vote" || kind === "shuffle" ? { kind, name } : { kind, combiner: name },
  print: (types, scope) => ({ origin: scope.newOrigin(), types }),
};
