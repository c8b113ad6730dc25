import { constantText } from "../conformance/bits.ts";
import { assemble } from "../conformance/wat.ts";
import { type Code, code, type Part, print } from "./code.ts";
import { sameTypes } from "./generator/scope.ts";

/** Every piece of code inside `part`, outermost first. */
function piecesOf(part: Part): Code[] {
  if (typeof part !== "object") return [];
  return "parts" in part ? [part, ...part.parts.flatMap(piecesOf)] : part.flatMap(piecesOf);
}

function substitute(part: Part, old: Code, replacement: Code): Part {
  if (part === old) return replacement;
  if (typeof part !== "object") return part;
  if ("parts" in part)
    return { ...part, parts: part.parts.map((each) => substitute(each, old, replacement)) };
  return part.map((each) => substitute(each, old, replacement));
}

function simplerThan(piece: Code): Code[] {
  const zeros = code(piece.types)`${piece.types.map((type) => constantText(type, 0n))}`;
  const inner = piecesOf(piece.parts).filter(
    (each) => each.parts.length > 3 && sameTypes(each.types, piece.types),
  );
  return print(zeros) === print(piece) ? [] : [zeros, ...inner.slice(0, 3)];
}

/** Code that is moved out of its block may name a label that is gone. */
function isValid(module: Code): boolean {
  try {
    return WebAssembly.validate(assemble(print(module)));
  } catch {
    return false;
  }
}

/** Replaces pieces of the module by simpler ones, for as long as it still fails. */
export async function shrink(module: Code, stillFails: (candidate: Code) => Promise<boolean>): Promise<Code> {
  let smallest = module;
  for (let before = ""; before !== print(smallest);) {
    before = print(smallest);
    for (let position = 1, piece; (piece = piecesOf(smallest)[position]); position++) {
      for (const simpler of simplerThan(piece)) {
        const candidate = substitute(smallest, piece, simpler) as Code;
        if (!isValid(candidate) || !(await stillFails(candidate))) continue;
        smallest = candidate;
        break;
      }
    }
  }
  return smallest;
}
