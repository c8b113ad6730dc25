import type { Declaration, Registry } from "./registry.ts";
import { CHAINED_STRUCTURES, COMMANDS, ENUMERATIONS, EXTENSIONS } from "./selection.ts";

/** One C type, as koffi and as TypeScript spell it. */
interface Spelling {
  readonly koffi: string;
  readonly script: string;
}

const POINTER: Spelling = { koffi: "void *", script: "Pointer" };
const HANDLE: Spelling = { koffi: "void *", script: "Handle" };
const PRIMITIVES: ReadonlySet<string> = new Set([
  "char",
  "float",
  "size_t",
  "uint8_t",
  "int32_t",
  "uint32_t",
  "uint64_t",
]);

function found<T>(value: T | undefined, name: string): T {
  if (value === undefined) throw new Error(`${name} is not in the registry`);
  return value;
}

/** Writes the source of `vulkan.generated.ts`. */
export function emitBindings(registry: Registry): string {
  // In the order that they are finished, so that each follows those it contains.
  const structures = new Map<string, { layout: string; fields: string }>();
  const valueOf = (name: string): number => found(registry.enumerants.get(name), name).value;

  function addStructure(name: string, members: readonly Declaration[]): void {
    if (structures.has(name)) return;
    const spelled = members.map((member) => ({ name: member.name, ...spell(member) }));
    const tag = members[0]?.value;
    const layout = spelled.map((member) => `${member.name}: "${member.koffi}"`).join(", ");
    structures.set(name, {
      layout: `{ ${tag ? `sType: ${valueOf(tag)}, ` : ""}members: { ${layout} } }`,
      fields: spelled.map((member) => `${member.name}: ${member.script}`).join("; "),
    });
  }

  function spellNamed(name: string): Spelling {
    if (name === "void") return { koffi: name, script: name };
    if (PRIMITIVES.has(name))
      return { koffi: name, script: name === "uint64_t" ? "number | bigint" : "number" };
    const { category, alias, base, members } = found(registry.types.get(name), name);
    if (alias) return spellNamed(alias);
    if (category === "handle" || category === "funcpointer") return HANDLE;
    if (category === "enum") return spellNamed("int32_t");
    // The one union in use holds a number of up to 64 bits, which its reader decodes.
    if (name === "VkPipelineExecutableStatisticValueKHR") return spellNamed("uint64_t");
    if (category !== "struct") return spellNamed(found(base, name));
    addStructure(name, members);
    return { koffi: name, script: `Structures["${name}"]` };
  }

  function spell({ type, pointers, constant, many, length }: Declaration): Spelling {
    if (type === "VkAllocationCallbacks") return { koffi: "void *", script: "null" };
    const named = spellNamed(type);
    if (length) {
      const koffi = `${named.koffi} [${Number(length) || valueOf(length)}]`;
      return { koffi, script: type === "char" ? "string" : `ArrayLike<${named.script}>` };
    }
    if (pointers === 0) return named;
    if (!constant || type === "void") return POINTER;
    if (type === "char") {
      return pointers === 1
        ? { koffi: "const char *", script: "string | null" }
        : { koffi: "const char **", script: "readonly string[]" };
    }
    const element = structures.has(type) ? `Input<"${type}">` : named.script;
    return { koffi: `${named.koffi} *`, script: `${many ? `ArrayLike<${element}>` : element} | null` };
  }

  const commands = Object.entries(COMMANDS).map(([level, names]) => {
    const lines = names.map((name) => {
      const { result, parameters } = found(registry.commands.get(`vk${name}`), name);
      const spelled = parameters.map((parameter) => ({ name: parameter.name, ...spell(parameter) }));
      const returned = spellNamed(result);
      const types = [result === "VkResult" ? result : returned.koffi, ...spelled.map(({ koffi }) => koffi)];
      return {
        method: `  vk${name}(${spelled.map(({ name, script }) => `${name}: ${script}`).join(", ")}): ${returned.script};`,
        signature: `  vk${name}: ${JSON.stringify(types)},`,
      };
    });
    return [
      `export interface ${level}Commands {`,
      ...lines.map(({ method }) => method),
      `}\n\nexport const ${level.toUpperCase()}_COMMANDS: Signatures<${level}Commands> = {`,
      ...lines.map(({ signature }) => signature),
      "};\n",
    ].join("\n");
  });
  for (const name of CHAINED_STRUCTURES) spellNamed(`Vk${name}`);

  const wanted = [...registry.enumerants].filter(
    ([, { group, extension }]) =>
      ENUMERATIONS.includes(group.slice(2)) && (!extension || EXTENSIONS.includes(extension)),
  );
  return [
    "// Written by `npm run generate:vulkan` from Khronos's vk.xml (Apache-2.0 OR MIT). Do not edit.",
    'import type { Handle, Input, StructLayout, Pointer, Signatures } from "./ffi.ts";\n',
    "export const VK = {",
    ...wanted.map(([name, { value }]) => `  ${name.slice(3)}: ${value},`),
    "} as const;\n\nexport const RESULT_NAMES: Readonly<Record<string, string>> = {",
    ...wanted
      .filter(([, { group }]) => group === "VkResult")
      .map(([name, { value }]) => `  "${value}": "${name}",`),
    "};\n\nexport interface Structures {",
    ...[...structures].map(([name, { fields }]) => `  ${name}: { ${fields} };`),
    "}\n\nexport const LAYOUTS: Readonly<Record<keyof Structures, StructLayout>> = {",
    ...[...structures].map(([name, { layout }]) => `  ${name}: ${layout},`),
    "};\n",
    ...commands,
  ].join("\n");
}
