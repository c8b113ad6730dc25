import type { Declaration } from "./declarations.ts";
import { erase, type Program, type Token } from "./tokens.ts";

/** The qualifiers that put a variable at file scope in the device's memory. */
export const DEVICE_MEMORY: readonly string[] = ["__device__", "__constant__", "__managed__"];

export function isKernel({ kind, words }: Declaration): boolean {
  return kind === "function" && words.has("__global__");
}

/** `template void scale<float>(float *);` The entry makes the one instance that is needed. */
function isInstantiation({ words, templateParameters }: Declaration): boolean {
  return words.has("template") && !templateParameters;
}

function isHostFunction({ kind, words }: Declaration): boolean {
  return (
    kind === "function" && !["__device__", "constexpr", "default", "delete"].some((word) => words.has(word))
  );
}

/** Whether device code could use it. As in CUDA, that includes the host's constants. */
function isForDevice(declaration: Declaration): boolean {
  const { kind, words, hasBody } = declaration;
  if (isInstantiation(declaration) || words.has("static_assert")) return false;
  if (kind !== "variable") return !isHostFunction(declaration);
  return hasBody || [...DEVICE_MEMORY, "__shared__", "const", "constexpr"].some((word) => words.has(word));
}

function eraseHostMembers({ members }: Declaration): void {
  for (const member of members) {
    if (isHostFunction(member) && !member.words.has("static_assert")) erase(member.tokens);
    else eraseHostMembers(member);
  }
}

/**
 * Erases all but what `entry` names, and what that names in turn. So neither host code nor the file's other kernels
 * need to compile. Returns the declarations that are left.
 */
export function keepDeviceCode(
  program: Program,
  declarations: readonly Declaration[],
  kernels: readonly Declaration[],
  entry: readonly Token[],
): Declaration[] {
  const byName = new Map<string, Declaration[]>();
  const kept = new Set(kernels.filter((kernel) => !isInstantiation(kernel)));
  for (const declaration of declarations.filter(isForDevice)) {
    const { names, words } = declaration;
    if (words.has("using") && words.has("namespace")) {
      if (program.hasNamespace(names[0] ?? "")) kept.add(declaration);
    } else if (names.length === 1 && names[0] === "operator") kept.add(declaration);
    else for (const name of names) if (!byName.get(name)?.push(declaration)) byName.set(name, [declaration]);
  }
  byName.delete("operator");

  const follow = (tokens: readonly Token[]): void =>
    tokens.forEach(({ text, word }, index) => {
      if (!text || /^(\.|->)$/.test(tokens[index - 1]?.word ?? "")) return;
      // The preprocessor leaves the operand of `#pragma unroll` in the pragma's line.
      for (const name of word.startsWith("#") ? word.split(/\W+/) : [word])
        for (const declaration of byName.get(name) ?? []) kept.add(declaration);
    });
  follow(entry);
  for (const declaration of kept) {
    eraseHostMembers(declaration);
    follow(declaration.tokens);
  }
  for (const declaration of declarations) if (!kept.has(declaration)) erase(declaration.tokens);
  return declarations.filter((declaration) => kept.has(declaration));
}
