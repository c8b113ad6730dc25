import { Decoration } from "../../../compiler/spirv/format/numbers.ts";
import { Annotations } from "../../../compiler/spirv/reader/annotations.ts";
import { parseInstructions } from "../../../compiler/spirv/reader/parse.ts";

/** The function after a `[numthreads]` attribute. */
const ENTRY = /\[\s*numthreads\s*\([^{};]*?\bvoid\s+(\w+)\s*\(/gi;

/** In a space where two classes use one number, a register's binding is its number plus this for each class before its own. */
const CLASS_STRIDE = 100;
/** glslang's options that shift the bindings of the register classes b, t, u and s. */
const SHIFT_OPTIONS = [["UBO"], ["texture"], ["uav", "image", "ssbo"], ["sampler"]];
/** glslang adds a multiple of this to each binding, which tells its class. A resource with no register gets none. */
const CLASS_MARK = 2 ** 13;

interface Resource {
  /** Where its binding is among the module's words. */
  readonly word: number;
  readonly name: string;
  readonly set: number;
  /** An index into `SHIFT_OPTIONS`, or -1 if the source gives it no number. */
  readonly registerClass: number;
  readonly number: number;
}

export function findEntries(preprocessed: string): string[] {
  return [...new Set(Array.from(preprocessed.matchAll(ENTRY), ([, name]) => name!))];
}

export function hlslFlags(entry: string, preprocessed: string): string[] {
  return [
    ...["-e", entry, "--hlsl-iomap"],
    ...SHIFT_OPTIONS.flatMap((kinds, index) =>
      kinds.flatMap((kind) => [`--shift-${kind}-binding`, String((index + 1) * CLASS_MARK)]),
    ),
    // This also makes `half` 16 bits wide, so it is only for a shader that names such a type.
    ...(/\b(float|u?int)16_t/.test(preprocessed) ? ["--hlsl-enable-16bit-types"] : []),
  ];
}

/** Gives each resource of a module that was built with `hlslFlags` a binding of its own. */
export function numberRegisters(words: Uint32Array, preprocessed: string): Uint32Array {
  const resources = findResources(words);
  const numbered = words.slice();
  for (const set of new Set(resources.map((resource) => resource.set))) {
    const own = resources.filter((resource) => resource.set === set);
    const registers = own.filter(({ registerClass }) => registerClass >= 0);
    const collides = registers.some((a) =>
      registers.some((b) => a.number === b.number && a.registerClass !== b.registerClass),
    );
    const highest = Math.max(0, ...registers.map(({ number }) => number));
    const stride = collides ? CLASS_STRIDE * (Math.floor(highest / CLASS_STRIDE) + 1) : 0;
    const taken = new Set<number>();
    for (const { word, registerClass, number } of registers)
      taken.add((numbered[word] = registerClass * stride + number));

    const place = (resource: Resource): number => placeOfName(preprocessed, resource.name);
    const rest = own.filter(({ registerClass }) => registerClass < 0).sort((a, b) => place(a) - place(b));
    let free = 0;
    for (const { word } of rest) {
      while (taken.has(free)) free++;
      numbered[word] = free++;
    }
  }
  return numbered;
}

function findResources(words: Uint32Array): Resource[] {
  const instructions = parseInstructions(words);
  const annotations = new Annotations(instructions);
  const byId = (id: number | undefined): (typeof instructions)[number] | undefined =>
    instructions.find(({ result }) => result === id);
  return instructions
    .filter(({ name, operands }) => name === "OpDecorate" && operands[1] === Decoration.Binding)
    .map(({ offset, operands: [id = 0, , binding = 0] }) => ({
      word: offset + 3,
      // A cbuffer's variable has no name, but its type has.
      name: annotations.name(id) || annotations.name(byId(byId(id)?.type)?.operands[1] ?? 0),
      set: annotations.decoration("DescriptorSet", id) ?? 0,
      registerClass: Math.floor(binding / CLASS_MARK) - 1,
      number: binding % CLASS_MARK,
    }));
}

/** Where a resource is declared. Those that glslang makes, such as `$Global` and `list@count`, come last. */
function placeOfName(text: string, name: string): number {
  const declaration = new RegExp(String.raw`(?:Buffer|buffer|Texture|Sampler)[^;(){}]*?\b${name}\s*[;,:[{]`);
  const place = /^\w+$/.test(name) ? text.search(declaration) : -1;
  return place < 0 ? text.length : place;
}
