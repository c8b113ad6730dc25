// Cuts C++ into its declarations by their shape alone. Host code need not make sense, since the headers that it needs may be missing.
import { closerOf, listAt, type Token } from "./tokens.ts";

export interface Declarator {
  readonly name: Token;
  /** Its last token before any initial value. */
  readonly last: Token;
  readonly hasValue: boolean;
}

export interface Declaration {
  readonly tokens: readonly Token[];
  kind: "function" | "variable" | "type";
  /** The words outside all brackets, such as `static` and `__device__`. */
  readonly words: Set<string>;
  /** The names by which other code refers to it. */
  readonly names: string[];
  readonly declarators: Declarator[];
  /** The namespaces around it, as `outer::inner::`. */
  readonly scope: string;
  /** Those of a function, and of a template. */
  parameters?: Token[][];
  templateParameters?: Token[][];
  /** The arguments in `template void scale<float>(…)`, and in a specialisation. */
  templateArguments?: readonly Token[];
  hasBody: boolean;
  members: Declaration[];
}

/** These take brackets that are not a function's. */
const WITH_OPERAND =
  /^(__attribute__|__declspec|alignas|decltype|(__)?typeof(__)?|noexcept|throw|__launch_bounds__|__maxnreg__|__cluster_dims__)$/;
const CLASS_KEYS = ["struct", "class", "union", "enum"];

/** The declarations among `tokens`, with those in namespaces and in `extern "C"` blocks. */
export function splitDeclarations(tokens: readonly Token[], scope: string = ""): Declaration[] {
  const found: Declaration[] = [];
  for (let index = 0; index < tokens.length;) {
    const [first, second, third] = tokens.slice(index, index + 3).map(({ word }) => word);
    let open = first === "extern" && third === "{" ? index + 2 : -1;
    if (first === "namespace" || (first === "inline" && second === "namespace"))
      for (open = index + 1; tokens[open]?.isName || tokens[open]?.word === "::";) open++;
    if (tokens[open]?.word === "{") {
      const close = closerOf(tokens, open);
      const path = tokens.slice(index + 1, open).filter(({ isName, word }) => isName && word !== "namespace");
      const inner = scope + path.map(({ word }) => `${word}::`).join("");
      found.push(...splitDeclarations(tokens.slice(open + 1, close), inner));
      index = close + 1;
    } else if (second === ":" && /^(public|private|protected)$/.test(first!)) index += 2;
    else if (/^[;}#]/.test(first!)) index++;
    else {
      const declaration = new DeclarationReader(tokens, index, scope).read();
      found.push(declaration);
      index += declaration.tokens.length;
    }
  }
  return found;
}

class DeclarationReader {
  private readonly found: Omit<Declaration, "tokens">;
  private index: number;
  /** The latest name, while nothing but array bounds, template arguments and attributes have followed it. */
  private name?: { readonly token: Token; last: Token; qualifier?: string; templateArguments?: Token[] };
  private isInValue: boolean = false;
  /** Among a class's bases, or a constructor's initialisers. */
  private isAfterColon: boolean = false;

  constructor(
    private readonly tokens: readonly Token[],
    private readonly start: number,
    scope: string,
  ) {
    this.index = start;
    const lists = { names: [], declarators: [], members: [] };
    this.found = { kind: "variable", words: new Set(), scope, hasBody: false, ...lists };
  }

  read(): Declaration {
    const { found, tokens } = this;
    while (this.index < tokens.length && !this.readToken()) this.index++;
    const isAlias = ["typedef", "using", "namespace"].some((word) => found.words.has(word));
    const isOnlyClass = this.isClass && found.declarators.length === 0 && found.kind !== "function";
    return {
      ...found,
      kind: isAlias || isOnlyClass ? "type" : found.kind,
      tokens: tokens.slice(this.start, this.index + 1),
    };
  }

  private get isClass(): boolean {
    return CLASS_KEYS.some((key) => this.found.words.has(key));
  }

  private wordAt(offset: number): string {
    return this.tokens[this.index + offset]?.word ?? "";
  }

  /** Moves to the end of the brackets that open here, and returns them with their contents. */
  private skipBrackets(): Token[] {
    const open = this.index;
    this.index = closerOf(this.tokens, open);
    return this.tokens.slice(open, this.index + 1);
  }

  /** Returns whether the declaration ends here. */
  private readToken(): boolean {
    const token = this.tokens[this.index]!;
    const { word } = token;
    if (word === "{") return this.readBraces();
    if (word === "(") this.readParentheses();
    else if (word === "[") {
      const bounds = this.skipBrackets();
      if (this.name) this.name.last = bounds.at(-1)!;
    } else if (word === ";" || word === "," || word === "=") {
      this.endDeclarator(word === "=");
      this.isInValue = word === "=";
    } else if (this.isInValue) this.found.words.add(word);
    else if (word === "<") this.readAngles();
    else if (word === ":") {
      if (this.isClass && this.name) this.found.names.push(this.name.token.word);
      [this.isAfterColon, this.name] = [true, undefined];
    } else if (token.isName && !this.isAfterColon) this.readName(token);
    return word === ";";
  }

  private readName(token: Token): void {
    this.found.words.add(token.word);
    if (WITH_OPERAND.test(token.word) || token.word === "final") return;
    const qualifier = /^(::|~)$/.test(this.wordAt(-1)) ? this.name?.token.word : undefined;
    this.name = { token, last: token, qualifier };
    if (token.word !== "operator") return;
    if (this.wordAt(1) === "(") this.index += 2;
    while (this.wordAt(1) !== "(" && this.wordAt(1) !== "") this.index++;
  }

  private readAngles(): void {
    const isHeader = this.wordAt(-1) === "template";
    const brackets = this.skipBrackets();
    if (isHeader) this.found.templateParameters = listAt(brackets, 0);
    else if (this.name) this.name.templateArguments = brackets;
  }

  private readParentheses(): void {
    const { found, name } = this;
    const isOperand = WITH_OPERAND.test(this.wordAt(-1));
    const brackets = this.skipBrackets();
    if (isOperand || this.isInValue || found.kind === "function") return;
    const first = brackets[1]?.word ?? "";
    // A pointer to a function or to an array has its name in parentheses.
    const pointer = /^[*&]$/.test(first) && brackets.find(({ isName, word }) => isName && word !== "const");
    if (pointer) this.name = { token: pointer, last: brackets.at(-1)! };
    else if (!name) return;
    else if (name.last.word === ")") name.last = brackets.at(-1)!;
    else if (/^[\d"'-]|^\.\d/.test(first)) this.endDeclarator(true);
    else {
      found.kind = "function";
      found.names.push(name.token.word, ...(name.qualifier ? [name.qualifier] : []));
      found.parameters = listAt(brackets, 0).filter((item) => item.length > 1 || item[0]?.word !== "void");
      found.templateArguments = name.templateArguments;
    }
  }

  private readBraces(): boolean {
    const { found } = this;
    const isInitializer = this.isAfterColon && !/^[)}.]$/.test(this.wordAt(-1));
    const brackets = this.skipBrackets();
    if (this.isInValue) return false;
    if (found.kind === "function") return !isInitializer && (found.hasBody = true);
    if (!this.isClass || found.hasBody) this.endDeclarator(true);
    else {
      if (this.name && !CLASS_KEYS.includes(this.name.token.word)) found.names.push(this.name.token.word);
      if (!found.words.has("enum")) found.members = splitDeclarations(brackets.slice(1, -1));
      else
        for (const [index, { word }] of brackets.entries())
          if (/^[{,]$/.test(brackets[index - 1]?.word ?? "")) found.names.push(word);
      [found.hasBody, this.isAfterColon, this.name] = [true, false, undefined];
    }
    return false;
  }

  private endDeclarator(hasValue: boolean): void {
    const { found, name, tokens } = this;
    this.name = undefined;
    if (!name || found.kind === "function") return;
    found.names.push(name.token.word, ...(name.qualifier ? [name.qualifier] : []));
    const isClassName = CLASS_KEYS.includes(tokens[tokens.indexOf(name.token, this.start) - 1]?.word ?? "");
    if (!isClassName) found.declarators.push({ name: name.token, last: name.last, hasValue });
  }
}
