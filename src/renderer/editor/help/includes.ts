import type { EditorState, Extension } from "@codemirror/state";
import { Decoration, EditorView } from "@codemirror/view";
import { isShaderLanguage } from "../../../protocol/source.ts";
import type { KernelLanguage } from "../../../protocol/source.ts";

export interface IncludeRules {
  readonly language: KernelLanguage;
  /** Whether one of Scoria's headers has this name. */
  isOwn(name: string): boolean;
}

interface Include {
  /** The file's name, with any extension that the language leaves out. */
  readonly name: string;
  readonly from: number;
  readonly to: number;
}

/** The file that a line includes. The standard libraries' are left out, since Scoria cannot open them. */
function includeIn(line: string, { language, isOwn }: IncludeRules): Include | undefined {
  const find = (pattern: RegExp, ending: string = ""): Include | undefined => {
    const found = pattern.exec(line);
    if (!found) return undefined;
    const [name, [from, to]] = [found[1]!, found.indices![1]!];
    return { name: name.endsWith(ending) ? name : name + ending, from, to };
  };
  if (language === "rust") {
    return (
      find(/^\s*use (scoria)\b/d) ??
      find(/^\s*(?:pub\S* )?mod (\w+);/d, ".rs") ??
      find(/^[^/]*\binclude(?:_str)?!\s*\(\s*"([^"]+)"/d)
    );
  }
  if (language === "assemblyscript")
    return (
      find(/^[^/]*\bfrom\s*["'](scoria)["']/d) ?? find(/^[^/]*\b(?:from|import)\s*["'](\.[^"']+)["']/d, ".ts")
    );
  const angled = find(/^\s*#\s*include\s*<([^>]+)>/d);
  if (angled) return isShaderLanguage(language) || isOwn(angled.name) ? angled : undefined;
  return find(/^\s*#\s*include\s*"([^"]+)"/d);
}

export function includeAt(state: EditorState, position: number, rules: IncludeRules): string | undefined {
  const line = state.doc.lineAt(position);
  const found = includeIn(line.text, rules);
  const column = position - line.from;
  return found && column >= found.from && column <= found.to ? found.name : undefined;
}

/** Underlines the names of included files. */
export function includeLinks(rules: IncludeRules): Extension {
  return EditorView.decorations.of(({ state: { doc }, viewport }) => {
    const links = [];
    for (let number = doc.lineAt(viewport.from).number; number <= doc.lineAt(viewport.to).number; number++) {
      const line = doc.line(number);
      const found = includeIn(line.text, rules);
      const attributes = { title: `Open ${found?.name}` };
      if (found)
        links.push(
          Decoration.mark({ class: "include", attributes }).range(
            line.from + found.from,
            line.from + found.to,
          ),
        );
    }
    return Decoration.set(links);
  });
}
