import { quote } from "./errors.ts";
import { DATA_LIMITS } from "./limits.ts";
import { findBuiltinType, type Member, type MemberType } from "./struct-member-types.ts";
import { Tokens } from "./struct-tokens.ts";

const QUALIFIERS = new Set(["pub", "const", "volatile", "_Atomic", "highp", "mediump", "lowp"]);
const INTEGER_WORDS = new Set(["signed", "unsigned", "char", "short", "int", "long"]);

/** Reads bare fields, or struct definitions of which the last is the element. */
export function parseStruct(text: string): MemberType {
  return new StructParser(new Tokens(text)).parse();
}

class StructParser {
  private readonly defined = new Map<string, MemberType>();

  constructor(private readonly tokens: Tokens) {}

  parse(): MemberType {
    let last: MemberType | undefined;
    while (this.atDefinition()) last = this.definition();
    return last && !this.tokens.peek() ? last : this.members("", 0);
  }

  private atDefinition(): boolean {
    const { tokens } = this;
    this.skipQualifiers();
    if (tokens.peek() === "typedef") return true;
    return tokens.peek() === "struct" && (tokens.peek(1) === "{" || tokens.peek(2) === "{");
  }

  private definition(): MemberType {
    const { tokens } = this;
    const isTypedef = tokens.accept("typedef");
    const type = this.type(0);
    if (isTypedef) this.defined.set(tokens.name(), type);
    tokens.accept(";");
    return type;
  }

  private members(end: string, depth: number): MemberType {
    const { tokens } = this;
    const members = new Map<string, Member>();
    const add = (name: string, type: MemberType): void => {
      if (members.has(name)) throw tokens.error(`there are two fields named ${quote(name)}`, "rename one");
      members.set(name, { name, type });
    };
    do {
      this.skipQualifiers();
      if (tokens.peek(1) === ":") {
        const name = tokens.name();
        tokens.next();
        add(name, this.arrays(this.type(depth)));
        if (tokens.accept(",")) continue;
      } else {
        const type = this.type(depth);
        do add(tokens.name(), this.arrays(type));
        while (tokens.accept(","));
      }
      if (tokens.peek() !== end) tokens.expect(";");
    } while (!tokens.accept(end));
    return { kind: "struct", members: [...members.values()] };
  }

  private type(depth: number): MemberType {
    const { tokens } = this;
    if (depth > DATA_LIMITS.structDepth) {
      throw tokens.error(`types are nested deeper than the limit of ${DATA_LIMITS.structDepth}`);
    }
    if (tokens.accept("[")) {
      const element = this.type(depth + 1);
      tokens.expect(";");
      const count = tokens.count();
      tokens.expect("]");
      return { kind: "array", element, count };
    }
    if (tokens.accept("struct") && (tokens.peek() === "{" || tokens.peek(1) === "{")) {
      const tag = tokens.peek() === "{" ? "" : tokens.name();
      tokens.next();
      const type = this.members("}", depth + 1);
      this.defined.set(tag, type);
      return type;
    }
    return this.namedType();
  }

  private namedType(): MemberType {
    const { tokens } = this;
    if (!tokens.isName()) throw tokens.unexpected("a type");
    const words = [tokens.peek()];
    while (INTEGER_WORDS.has(words.at(-1)!) && INTEGER_WORDS.has(tokens.peek(words.length))) {
      words.push(tokens.peek(words.length));
    }
    const name = words.join(" ");
    const type = this.defined.get(name) ?? findBuiltinType(name);
    if (!type) {
      throw tokens.error(
        `${quote(name)} is not a known type`,
        "use a type such as f32, uint16_t, vec3 or mat4, or define the struct above its first use",
      );
    }
    words.forEach(() => tokens.next());
    return type;
  }

  /** `a[2][3]` is two arrays of three. */
  private arrays(element: MemberType): MemberType {
    const counts: number[] = [];
    while (this.tokens.accept("[")) {
      counts.push(this.tokens.count());
      this.tokens.expect("]");
    }
    return counts.reduceRight((inner, count) => ({ kind: "array", element: inner, count }), element);
  }

  private skipQualifiers(): void {
    while (QUALIFIERS.has(this.tokens.peek())) this.tokens.next();
  }
}
