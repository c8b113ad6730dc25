import { Decoration } from "../../../compiler/spirv/format/numbers.ts";
import { Annotations } from "../../../compiler/spirv/reader/annotations.ts";
import { parseInstructions } from "../../../compiler/spirv/reader/parse.ts";

/** The function after a `[numthreads]` attribute. */
const ENTRY = /\[\s*numthreads\s*\([^{};]*?\bvoid\s+(\w+)\s*\(/gi;
const PUSHED = String.raw`\[\[ *vk *:: *push_constant *\]\]`;
const PUSHED_VARIABLE = new RegExp(String.raw`${PUSHED}(\s*)(?:const )?(\w+)(\s+\w+\s*[;:])`, "g");
const PUSHED_STRUCT = new RegExp(String.raw`${PUSHED}(\s*struct\b) *(\w+)?(\s*\{[^{}]*\})`, "g");

/** In a space where two classes use one number, a register's binding is its number plus this for each class before its own. */
const CLASS_STRIDE = 100;
/** glslang's options that shift the bindings of the register classes b, t, u and s. */
const SHIFT_OPTIONS = [["UBO"], ["texture"], ["uav", "image", "ssbo"], ["sampler"]];
/** glslang adds a multiple of this to each binding, which tells its class. A resource with no register gets none. */
const CLASS_MARK = 2 ** 13;

interface Resource {
  /** Where its binding is among the module's words. */
  readonly word: number;
  /** The same in every build of the source. */
  readonly key: string;
  readonly name: string;
  readonly set: number;
  /** An index into `SHIFT_OPTIONS`, or -1 if the source gives it no number. */
  readonly registerClass: number;
  readonly number: number;
}

/** dxc takes `[[vk::push_constant]]` on a variable of a struct's type. glslang ignores it, unless that is a `ConstantBuffer`. */
export function blockPushConstants(text: string): string {
  const block = (type: string): string => `[[vk::push_constant]] ConstantBuffer<${type}> `;
  return text
    .replace(
      PUSHED_VARIABLE,
      (_, before: string, type: string, after: string) => before + block(type) + after,
    )
    .replace(PUSHED_STRUCT, (_, before: string, type: string | undefined, body: string) => {
      const name = type ?? "PushConstantBlock";
      return `${before} ${name}${body}; ${block(name)}`;
    });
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

/**
 * Gives each resource of a module that was built with `hlslFlags` a binding of its own. The optimiser drops what the
 * entry does not use, so the numbers come from the `unoptimised` module, and are the same for every entry.
 */
export function numberRegisters(
  words: Uint32Array,
  unoptimised: Uint32Array,
  preprocessed: string,
): Uint32Array {
  const declared = findResources(unoptimised);
  const bindings = new Map(
    [...new Set(declared.map(({ set }) => set))].flatMap((set) =>
      numberSpace(
        declared.filter((resource) => resource.set === set),
        preprocessed,
      ),
    ),
  );
  const numbered = words.slice();
  for (const { word, key } of findResources(words)) numbered[word] = bindings.get(key)!;
  return numbered;
}

function numberSpace(resources: readonly Resource[], preprocessed: string): [key: string, binding: number][] {
  const registers = resources.filter(({ registerClass }) => registerClass >= 0);
  const collides = registers.some((a) =>
    registers.some((b) => a.number === b.number && a.registerClass !== b.registerClass),
  );
  const highest = Math.max(0, ...registers.map(({ number }) => number));
  const stride = collides ? CLASS_STRIDE * (Math.floor(highest / CLASS_STRIDE) + 1) : 0;
  const bindings = new Map(
    registers.map(({ key, registerClass, number }) => [key, registerClass * stride + number]),
  );

  const taken = new Set(bindings.values());
  const place = ({ name }: Resource): number => placeOfName(preprocessed, name);
  let free = 0;
  for (const { key } of resources
    .filter(({ registerClass }) => registerClass < 0)
    .sort((a, b) => place(a) - place(b))) {
    while (taken.has(free)) free++;
    bindings.set(key, free++);
  }
  return [...bindings];
}

function findResources(words: Uint32Array): Resource[] {
  const instructions = parseInstructions(words);
  const annotations = new Annotations(instructions);
  const byId = (id: number | undefined): (typeof instructions)[number] | undefined =>
    instructions.find(({ result }) => result === id);
  return instructions
    .filter(({ name, operands }) => name === "OpDecorate" && operands[1] === Decoration.Binding)
    .map(({ offset, operands: [id = 0, , marked = 0] }) => {
      // A cbuffer's variable has no name, but its type has.
      const name = annotations.name(id) || annotations.name(byId(byId(id)?.type)?.operands[1] ?? 0);
      const set = annotations.decoration("DescriptorSet", id) ?? 0;
      return {
        word: offset + 3,
        key: [name, set, marked].join(),
        name,
        set,
        registerClass: Math.floor(marked / CLASS_MARK) - 1,
        number: marked % CLASS_MARK,
      };
    });
}

/** Where a resource is declared. Those that glslang makes, such as `$Global` and `list@count`, come last. */
function placeOfName(text: string, name: string): number {
  const declaration = new RegExp(String.raw`(?:Buffer|buffer|Texture|Sampler)[^;(){}]*?\b${name}\s*[;,:[{]`);
  const place = /^\w+$/.test(name) ? text.search(declaration) : -1;
  return place < 0 ? text.length : place;
}
