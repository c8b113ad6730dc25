// What can stand around a struct or a field, in any of the languages: qualifiers, and attributes that move it.
import { quote } from "./errors.ts";
import { NUMBER_FORMATS } from "./number-types.ts";
import type { Constants } from "./struct-constants.ts";
import { findBuiltinType, type MemberType, type Placement, STRUCT_RULES } from "./struct-member-types.ts";
import type { StructRules } from "./struct-member-types.ts";
import type { Tokens } from "./struct-tokens.ts";

export interface Attributes extends Placement {
  isConstant?: boolean;
  isPacked?: boolean;
  size?: number;
  rules?: StructRules;
  /** A Rust enum's integer. */
  representation?: MemberType;
}

// prettier-ignore
const QUALIFIERS = new Set([
  "pub", "const", "constexpr", "static", "inline", "volatile", "_Atomic", "highp", "mediump", "lowp",
  "readonly", "writeonly", "coherent", "restrict", "precise", "row_major", "column_major",
]);
/** The others can also be a field's name, so they count only before another word. */
const ALWAYS_QUALIFIERS = new Set(["pub", "const", "volatile", "_Atomic", "highp", "mediump", "lowp"]);
const ALIGNMENTS = new Set(["alignas", "_Alignas", "__align__", "aligned", "__aligned__", "align"]);
const LISTS = new Set(["layout", "__attribute__", "__declspec"]);
const IGNORED = /^(binding|set|push_constant|constant_id|(__)?(unused|may_alias|deprecated)(__)?)$/;
/** What a bare `aligned` means on wasm32. */
const LARGEST_ALIGNMENT = 16;
const PADDING_HELP = "leave it out, and place the fields with padding fields or layout(offset = BYTES)";

export class AttributeReader {
  constructor(
    private readonly tokens: Tokens,
    private readonly constants: Constants,
  ) {}

  /** Reads all that stand here, into `found`. */
  read(found: Attributes = {}): Attributes {
    const { tokens } = this;
    for (;;) {
      const word = tokens.peek();
      const isCall = tokens.peek(1) === "(";
      if (word.startsWith("#[")) this.rustAttribute(found);
      else if (isCall && LISTS.has(word)) this.list(found);
      else if (isCall && ALIGNMENTS.has(word)) this.item(found);
      else if (ALWAYS_QUALIFIERS.has(word) || (QUALIFIERS.has(word) && tokens.isName(1)))
        this.qualifier(found);
      else return found;
    }
  }

  private qualifier(found: Attributes): void {
    const { tokens } = this;
    const word = tokens.next();
    if (word.startsWith("const")) found.isConstant = true;
    if (word.endsWith("_major")) found.isRowMajor = word === "row_major";
    if (word !== "pub" || !tokens.accept("(")) return;
    tokens.skipTo(")");
    tokens.next();
  }

  private list(found: Attributes): void {
    const { tokens } = this;
    const brackets = tokens.next() === "__attribute__" ? 2 : 1;
    for (let count = 0; count < brackets; count++) tokens.expect("(");
    do this.item(found);
    while (tokens.accept(","));
    for (let count = 0; count < brackets; count++) tokens.expect(")");
  }

  private item(found: Attributes): void {
    const { tokens } = this;
    const word = tokens.peek();
    if (word.endsWith("_major")) return this.qualifier(found);
    const rules = STRUCT_RULES.find((each) => each === word);
    const isKnown = rules || ALIGNMENTS.has(word) || /^(offset|size|(__)?packed(__)?)$/.test(word);
    if (!isKnown && !IGNORED.test(word))
      throw tokens.error(`the attribute ${quote(word)} is not supported`, PADDING_HELP);
    tokens.next();
    if (rules) found.rules = rules;
    else if (ALIGNMENTS.has(word)) this.align(found, this.alignment());
    else if (word.includes("packed")) found.isPacked = true;
    else if (word === "offset" || word === "size") {
      tokens.expect("=");
      found[word] = this.constants.read("a number of bytes", 0);
    } else tokens.skipTo(",", ")");
  }

  private alignment(): number {
    const { tokens, constants } = this;
    if (tokens.accept("=")) return constants.read("an alignment", 1);
    if (!tokens.accept("(")) return LARGEST_ALIGNMENT;
    const like = findBuiltinType(tokens.peek());
    if (like?.kind === "number") tokens.next();
    const bytes =
      like?.kind === "number" ? NUMBER_FORMATS[like.type].bytes : constants.read("an alignment", 1);
    tokens.expect(")");
    return bytes;
  }

  private align(found: Attributes, bytes: number): void {
    if (!Number.isInteger(Math.log2(bytes)))
      throw this.tokens.error(`the alignment ${bytes} is not a power of two`);
    found.alignment = Math.max(found.alignment ?? 1, bytes);
  }

  private rustAttribute(found: Attributes): void {
    const { tokens } = this;
    const text = tokens.peek().replace(/\s/g, "");
    for (const item of /^#\[repr\((.*)\)]$/.exec(text)?.[1]?.split(",") ?? [text]) {
      const alignment = /^align\((\d+)\)$/.exec(item)?.[1];
      if (alignment) this.align(found, Number(alignment));
      else if (/^packed(\(1\))?$/.test(item)) found.isPacked = true;
      else if (/^[iu](\d+|size)$/.test(item)) found.representation = findBuiltinType(item);
      else if (item === "C") found.representation ??= findBuiltinType("i32");
      else if (item !== "transparent" && item !== "")
        throw tokens.error(`the attribute ${quote(item)} is not supported`, PADDING_HELP);
    }
    tokens.next();
  }
}
