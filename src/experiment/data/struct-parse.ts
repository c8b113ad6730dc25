import { DataError, quote } from "./errors.ts";
import { DATA_LIMITS } from "./limits.ts";
import { AttributeReader, type Attributes } from "./struct-attributes.ts";
import { Constants } from "./struct-constants.ts";
import { findBuiltinType, type Member, type MemberType, type StructRules } from "./struct-member-types.ts";
import { Tokens } from "./struct-tokens.ts";

const INTEGER_WORDS = new Set(["signed", "unsigned", "char", "short", "int", "long"]);
const BLOCK_RULES: ReadonlyMap<string, StructRules> = new Map([
  ["uniform", "std140"],
  ["buffer", "std430"],
]);
const LENGTH = "an array length of 1 or more";

export interface ParsedStruct {
  readonly type: MemberType;
  /** Those that a whole GLSL block names or implies. */
  readonly rules?: StructRules;
}

/** Reads bare fields, or definitions of which the last struct or block is the element. */
export function parseStruct(text: string): ParsedStruct {
  return new StructParser(new Tokens(text)).parse();
}

class StructParser {
  private readonly defined = new Map<string, MemberType>();
  private readonly constants: Constants;
  private readonly attributes: AttributeReader;
  private last: ParsedStruct | undefined;

  constructor(private readonly tokens: Tokens) {
    this.constants = new Constants(tokens);
    this.attributes = new AttributeReader(tokens, this.constants);
  }

  parse(): ParsedStruct {
    while (this.definition()) this.tokens.accept(";");
    return this.last && !this.tokens.peek() ? this.last : { type: this.members("", 0, {}) };
  }

  /** Reads one, if one stands here. */
  private definition(): boolean {
    const { tokens } = this;
    const start = tokens.position;
    const attributes = this.attributes.read();
    const word = tokens.peek();
    if (word === "typedef") this.typedef();
    else if (/^(using|type)$/.test(word) && tokens.peek(2) === "=") this.alias();
    else if (BLOCK_RULES.has(word) && tokens.peek(2) === "{") this.block(attributes);
    else if (attributes.isConstant && this.isConstant()) this.constant();
    else if (this.opensBody()) {
      const type = this.type(0, attributes);
      if (word !== "enum") this.last = { type };
      // A name after the body makes it the first of some bare fields.
      if (tokens.isName() && [";", ",", "["].includes(tokens.peek(1))) tokens.position = start;
    } else tokens.position = start;
    return tokens.position > start;
  }

  private typedef(): void {
    const { tokens } = this;
    tokens.next();
    const isEnum = tokens.peek() === "enum";
    const base = this.type(0, this.attributes.read());
    this.attributes.read();
    const name = tokens.name();
    const type = this.arrays(base);
    // Unlike a struct's own alignment, a typedef's adds nothing to its size.
    const { alignment } = this.attributes.read();
    this.defined.set(name, alignment ? { kind: "aligned", type, alignment } : type);
    if (!isEnum) this.last = { type };
  }

  private alias(): void {
    const { tokens } = this;
    tokens.next();
    const name = tokens.name();
    tokens.next();
    this.defined.set(name, this.arrays(this.type(0, {})));
  }

  /** A block that holds only an array of unknown length stands for that array's element. */
  private block(attributes: Attributes): void {
    const { tokens } = this;
    const rules = BLOCK_RULES.get(tokens.next());
    tokens.name();
    tokens.next();
    const type = this.members("}", 1, attributes, true);
    if (tokens.isName() && tokens.peek(1) === ";") tokens.next();
    this.last = { type, rules: attributes.rules ?? rules };
  }

  private lookAhead<Result>(look: () => Result): Result {
    const { position } = this.tokens;
    const result = look();
    this.tokens.position = position;
    return result;
  }

  private isConstant(): boolean {
    return this.lookAhead(() => {
      this.tokens.skipTo("=", ";");
      return this.tokens.peek() === "=";
    });
  }

  /** One that is not an integer is passed over. Using it as a length is then an error. */
  private constant(): void {
    const { tokens, constants } = this;
    const rustName = tokens.peek(1) === ":" ? tokens.peek() : undefined;
    tokens.skipTo("=");
    const name = rustName ?? tokens.peek(-1);
    tokens.next();
    const start = tokens.position;
    try {
      const value = constants.read("an integer", -Infinity);
      if (tokens.peek() === ";") constants.values.set(name, value);
    } catch (error) {
      if (!(error instanceof DataError)) throw error;
    }
    tokens.position = start;
    tokens.skipTo(";");
  }

  /** Whether a struct or an enum is defined here, and not merely named. */
  private opensBody(): boolean {
    const { tokens } = this;
    return this.lookAhead(() => {
      const keyword = tokens.next();
      if (keyword !== "struct" && keyword !== "enum") return false;
      if (keyword === "enum") tokens.accept("class");
      this.attributes.read();
      if (tokens.isName()) tokens.next();
      return tokens.peek() === "{" || (keyword === "enum" && tokens.peek() === ":");
    });
  }

  private members(end: string, depth: number, own: Attributes, isBlock: boolean = false): MemberType {
    const { tokens } = this;
    const members = new Map<string, Member>();
    const add = (name: string, base: MemberType, shared: Attributes): void => {
      if (members.has(name)) throw tokens.error(`there are two fields named ${quote(name)}`, "rename one");
      if (isBlock && members.size === 0 && [0, 1, 2, 3].map((at) => tokens.peek(at)).join("") === "[];}")
        tokens.position += 2;
      const type = this.arrays(base);
      const { alignment, offset, isRowMajor, isPacked } = this.attributes.read({ ...shared });
      if (tokens.peek() === ":")
        throw tokens.error("bit fields are not supported", "declare the whole integer that holds them");
      if (tokens.accept("=")) tokens.skipTo(",", ";", end);
      members.set(name, { name, type, alignment, offset, isRowMajor, isPacked });
    };
    do {
      const attributes = this.attributes.read();
      if (tokens.peek(1) === ":" && tokens.peek() !== "enum") {
        const name = tokens.name();
        tokens.next();
        add(name, this.type(depth, {}), attributes);
        if (tokens.accept(",")) continue;
      } else {
        const type = this.type(depth, {});
        this.attributes.read(attributes);
        do add(this.fieldName(), type, attributes);
        while (tokens.accept(","));
      }
      if (tokens.peek() !== end) tokens.expect(";");
    } while (!tokens.accept(end));
    const { alignment, size, isPacked, isRowMajor } = depth > 0 ? this.trailing(own) : own;
    return { kind: "struct", members: [...members.values()], alignment, size, isPacked, isRowMajor };
  }

  /** GNU attributes that follow a struct's body belong to it. Any others start the next definition. */
  private trailing(own: Attributes): Attributes {
    return /^__(attribute|align)__$/.test(this.tokens.peek()) ? this.attributes.read(own) : own;
  }

  private fieldName(): string {
    const { tokens } = this;
    if (tokens.peek() === "*")
      throw tokens.error("pointers are not supported", "a buffer can hold an index instead, as a uint32_t");
    return tokens.name();
  }

  /** `own` has the attributes that stood before a definition. */
  private type(depth: number, own: Attributes): MemberType {
    const { tokens } = this;
    if (depth > DATA_LIMITS.structDepth) {
      throw tokens.error(`types are nested deeper than the limit of ${DATA_LIMITS.structDepth}`);
    }
    if (tokens.accept("[")) {
      const element = this.type(depth + 1, {});
      tokens.expect(";");
      const count = this.constants.read(LENGTH, 1);
      tokens.expect("]");
      return { kind: "array", element, count };
    }
    if (tokens.peek() === "union")
      throw tokens.error("unions are not supported", "declare the member that the data holds");
    if (!this.opensBody()) {
      if (!tokens.accept("struct")) tokens.accept("enum");
      return this.namedType();
    }
    const isEnum = tokens.next() === "enum";
    if (isEnum) tokens.accept("class");
    this.attributes.read(own);
    const tag = tokens.isName() ? tokens.name() : "";
    const base = tokens.accept(":") ? this.namedType() : own.representation;
    tokens.expect("{");
    const type = isEnum ? this.enumerators(base, own) : this.members("}", depth + 1, own);
    this.defined.set(tag, type);
    return type;
  }

  private enumerators(base: MemberType | undefined, own: Attributes): MemberType {
    const { tokens, constants } = this;
    for (let value = 0; !tokens.accept("}"); value++) {
      const name = tokens.name();
      if (tokens.accept("=")) value = constants.read("an integer", -Infinity);
      constants.values.set(name, value);
      if (tokens.peek() !== "}") tokens.expect(",");
    }
    if (this.trailing(own).isPacked)
      throw tokens.error("packed enums are not supported", "declare the integer that holds it");
    return base ?? { kind: "number", type: "i32" };
  }

  private namedType(): MemberType {
    const { tokens } = this;
    if (tokens.peek() === "std" && tokens.peek(1) === ":") tokens.position += 3;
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
      counts.push(this.constants.read(LENGTH, 1));
      this.tokens.expect("]");
    }
    return counts.reduceRight((inner, count) => ({ kind: "array", element: inner, count }), element);
  }
}
