interface Macro {
  /** Absent from a macro that takes no brackets. */
  readonly parameters?: readonly string[];
  readonly body: string;
}

const STRING_OR_WORD = /"[^"]*"|\w+/g;

/** Enough of C's preprocessor to expand the macros with which Scoria's headers declare families of functions. */
export class Macros {
  readonly #defined = new Map<string, Macro>();

  define(name: string, parameters: string | undefined, body: string): void {
    const names = parameters?.split(",").map((each) => each.trim().replace("...", "__VA_ARGS__"));
    this.#defined.set(name, { parameters: names, body });
  }

  expand(text: string): string {
    for (const { 0: word, index } of text.matchAll(STRING_OR_WORD)) {
      const macro = this.#defined.get(word);
      if (!macro) continue;
      const rest = text.slice(index + word.length);
      const call = macro.parameters ? readArguments(rest) : { values: [], length: 0 };
      if (call)
        return text.slice(0, index) + this.expand(substitute(macro, call.values) + rest.slice(call.length));
    }
    return text;
  }
}

/** The arguments in the brackets that start `text`, and the length of those brackets. */
export function readArguments(text: string): { values: string[]; length: number } | undefined {
  if (!text.startsWith("(")) return undefined;
  const values = [""];
  let depth = 0;
  for (let index = 1; index < text.length; index++) {
    const character = text[index]!;
    if (character === ")" && depth === 0)
      return { values: values.map((each) => each.trim()), length: index + 1 };
    depth += character === "(" ? 1 : character === ")" ? -1 : 0;
    if (character === "," && depth === 0) values.push("");
    else values[values.length - 1] += character;
  }
  return undefined;
}

function substitute({ parameters = [], body }: Macro, values: readonly string[]): string {
  const valueOf = (name: string): string | undefined => {
    const index = parameters.indexOf(name);
    if (index < 0) return undefined;
    return name === "__VA_ARGS__" ? values.slice(index).join(", ") : (values[index] ?? "");
  };
  return body
    .replace(/,\s*##__VA_ARGS__/g, valueOf("__VA_ARGS__") ? ", __VA_ARGS__" : "")
    .replace(/"[^"]*"|##|(#?)(\w+)/g, (token, hash: string, name?: string) => {
      const value = name && valueOf(name);
      return value === undefined ? token : hash ? `"${value}"` : value;
    })
    .replaceAll("##", "");
}
