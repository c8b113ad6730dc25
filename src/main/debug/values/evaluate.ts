// Evaluates an expression by C's rules, with 32-bit `int` and `long`: so `i - 1` wraps as it does in the kernel.
import type { DataType, NumberData, NumberName } from "../../../common/data-type.ts";
import { isFloat, NUMBER_FORMATS, type Scalar } from "../../../experiment/data/number-types.ts";
import {
  type Datum,
  fromNumber,
  memberName,
  memberOf,
  numberType,
  partOf,
  POINTER_BYTES,
  scalarOf,
  sliceOf,
  typeName,
  variantOf,
} from "./datum.ts";
import type { FrameReader } from "./frame-reader.ts";
import { type Expression, expressionError } from "./parse-expression.ts";
import type { Wording } from "./wording.ts";

interface Operand {
  readonly value: Scalar;
  readonly number: NumberName;
}

const BOOLEAN: NumberData = { ...numberType("u8", "bool"), meaning: "boolean" };
/** An operation has the later of its operands' types. */
const RANKS: readonly NumberName[] = ["i32", "u32", "i64", "u64", "f32", "f64"];

// prettier-ignore
const COMPARISONS: Readonly<Record<string, (a: Scalar, b: Scalar) => boolean>> = {
  "==": (a, b) => a === b, "!=": (a, b) => a !== b, "<": (a, b) => a < b, ">": (a, b) => a > b,
  "<=": (a, b) => a <= b, ">=": (a, b) => a >= b,
};
// prettier-ignore
const ON_FLOATS: Readonly<Record<string, (a: number, b: number) => number>> = {
  "+": (a, b) => a + b, "-": (a, b) => a - b, "*": (a, b) => a * b, "/": (a, b) => a / b, "%": (a, b) => a % b,
};
// prettier-ignore
const ON_INTEGERS: Readonly<Record<string, (a: bigint, b: bigint) => bigint>> = {
  "+": (a, b) => a + b, "-": (a, b) => a - b, "*": (a, b) => a * b, "/": (a, b) => a / b, "%": (a, b) => a % b,
  "&": (a, b) => a & b, "|": (a, b) => a | b, "^": (a, b) => a ^ b,
  "<<": (a, b) => a << (b & 63n), ">>": (a, b) => a >> (b & 63n),
};
const FUNCTIONS = new Map<string, (...operands: number[]) => number | boolean>([
  ["isnan", (a) => Number.isNaN(a)],
  ["isinf", (a) => Math.abs(a!) === Infinity],
  ["isfinite", (a) => Number.isFinite(a)],
  ...(["abs", "min", "max", "sqrt", "floor"] as const).map((name) => [name, Math[name]] as const),
]);
const CONSTANTS = new Map<string, Datum>([
  ["true", fromNumber(BOOLEAN, 1)],
  ["false", fromNumber(BOOLEAN, 0)],
]);

/** Evaluates expressions in one call, or with no reader in none. */
export class Evaluator {
  constructor(
    private readonly wording: Wording,
    private readonly reader: FrameReader | undefined,
  ) {}

  evaluate(expression: Expression): Datum {
    switch (expression.kind) {
      case "number":
        return literal(expression.text);
      case "name":
        return this.lookUp(expression.name);
      case "member": {
        const whole = this.followed(expression.whole);
        const member = findMember(whole, expression.name);
        if (!member) throw expressionError(`${typeName(whole.type)} has no member "${expression.name}"`);
        return member;
      }
      case "call":
        return this.call(expression.name, expression.operands);
      case "operator":
        return this.operate(expression.sign, ...expression.operands);
    }
  }

  isTrue(expression: Expression): boolean {
    return Number(this.operand(this.evaluate(expression)).value) !== 0;
  }

  private lookUp(name: string): Datum {
    const { reader, wording } = this;
    const inObject = (): Datum | undefined => {
      const self = reader?.find("this");
      return self?.type.kind === "pointer" && self.type.target
        ? findMember(this.element(self, 0), name)
        : undefined;
    };
    const found = reader?.find(name) ?? inObject() ?? wording.names.find(name) ?? CONSTANTS.get(name);
    if (!found)
      throw expressionError(
        `there is no "${name}" here`,
        "use a variable in scope, a buffer of the step, or id",
      );
    return found;
  }

  /** What the expression leads to, through any pointers. */
  private followed(expression: Expression): Datum {
    let datum = this.evaluate(expression);
    for (let steps = 0; datum.type.kind === "pointer" && steps < 4; steps++) datum = this.element(datum, 0);
    return datum;
  }

  private element(whole: Datum, index: number): Datum {
    const { type } = whole;
    if (type.kind === "array") {
      if (type.count > 0 && (index < 0 || index >= type.count))
        throw expressionError(`index ${index} is outside an array of ${type.count}`);
      return partOf(whole, index * type.stride, type.element);
    }
    const slice = sliceOf(whole);
    if (slice) return this.element(slice.pointer, index);
    if (type.kind !== "pointer" || !type.target) {
      const member = findMember(whole, `[${index}]`);
      if (!member) throw expressionError(`${typeName(type)} has no elements`);
      return member;
    }
    const address = scalarOf(whole);
    if (typeof address === "string") return { type: type.target, read: () => address };
    const first = this.wording.names.around.memory.at(Number(address), type.target);
    return partOf(first, index * type.target.bytes, type.target);
  }

  /** C++'s references, and Rust's, stand for what they refer to. */
  private plain(datum: Datum): Datum {
    const isRust = datum.type.kind === "pointer" && datum.type.name?.startsWith("&");
    return isRust ? this.element(datum, 0) : this.wording.throughReference(datum);
  }

  private operand(given: Datum): Operand {
    const datum = this.plain(given);
    const { type } = datum;
    if (type.kind !== "number" && type.kind !== "pointer")
      throw expressionError(`${typeName(type)} is not a number`);
    const value = scalarOf(datum);
    if (typeof value === "string") throw expressionError(`the expression uses a value that is ${value}`);
    const number = type.kind === "number" ? type.number : "u32";
    return { value, number: RANKS.includes(number) ? number : isFloat(number) ? "f32" : "i32" };
  }

  private call(name: string, given: readonly Expression[]): Datum {
    const apply = FUNCTIONS.get(name) ?? FUNCTIONS.get(name.replace(/^f?(.*?)f?$/, "$1"));
    if (!apply)
      throw expressionError(`the debugger cannot call ${name}`, `it has ${[...FUNCTIONS.keys()].join(", ")}`);
    if (given.length !== apply.length)
      throw expressionError(`${name} takes ${apply.length === 1 ? "one number" : "two numbers"}`);
    const operands = given.map((each) => this.operand(this.evaluate(each)));
    const number = wider(...operands);
    const [first, second] = operands as [Operand, Operand];
    // A double cannot hold every integer, and an operand's sign depends on the other's type.
    if (!isFloat(number) && apply !== Math.sqrt && !name.includes("is")) {
      const isLess = (left: Operand, right: Operand): boolean => scalarOf(combine("<", left, right)) === 1;
      const zero: Operand = { value: 0, number };
      if (apply === Math.abs && isLess(first, zero)) return negate("-", first);
      const takesSecond = apply.length === 2 && isLess(second, first) === (apply === Math.min);
      return combine("+", takesSecond ? second : first, zero);
    }
    const result = apply(...operands.map(({ value }) => Number(value)));
    if (typeof result === "boolean") return fromNumber(BOOLEAN, Number(result));
    return fromNumber(numberType(apply === Math.sqrt && !isFloat(number) ? "f64" : number), result);
  }

  private operate(sign: string, ...[first, second, third]: readonly Expression[]): Datum {
    if (sign === "?:") return this.evaluate(this.isTrue(first!) ? second! : third!);
    if (sign === "!") return fromNumber(BOOLEAN, Number(!this.isTrue(first!)));
    if (sign === "&&") return fromNumber(BOOLEAN, Number(this.isTrue(first!) && this.isTrue(second!)));
    if (sign === "||") return fromNumber(BOOLEAN, Number(this.isTrue(first!) || this.isTrue(second!)));
    if (sign === "*" && !second) return this.element(this.wording.throughReference(this.evaluate(first!)), 0);
    const left = this.plain(this.evaluate(first!));
    if (!second) return sign === "&" ? addressOf(left) : negate(sign, this.operand(left));
    const right = this.plain(this.evaluate(second));
    if (sign === "[]") return this.element(left, this.index(right));
    const { type } = left;
    if ((type.kind === "pointer" || type.kind === "array") && (sign === "+" || sign === "-")) {
      const start = this.element(left, 0);
      const stride = start.type.bytes || 1;
      const base = type.kind === "array" ? this.operand(addressOf(start)) : this.operand(left);
      if (right.type.kind === "pointer")
        return fromNumber(
          numberType("i32"),
          (Number(base.value) - Number(this.operand(right).value)) / stride,
        );
      return fromNumber(
        pointerTo(start.type),
        Number(base.value) + Number(`${sign}1`) * this.index(right) * stride,
      );
    }
    return combine(sign, this.operand(left), this.operand(right));
  }

  /** An address wraps, so an unsigned index just below 2³² is a small negative one. */
  private index(datum: Datum): number {
    const { value, number } = this.operand(datum);
    if (isFloat(number)) throw expressionError("an index must be an integer");
    return Number(BigInt.asIntN(32, BigInt(value)));
  }
}

function literal(text: string): Datum {
  if (!/^0x/i.test(text) && /[.ef]/i.test(text))
    return fromNumber(numberType(/f$/i.test(text) ? "f32" : "f64"), parseFloat(text));
  const digits = text.replace(/[ul]+$/i, "");
  if (/^0\d*[89]/.test(digits)) throw expressionError(`${text} begins with 0, but is not octal`);
  const value = BigInt(digits.replace(/^0(?=\d)/, "0o"));
  // A decimal too large for an `int` is a `long long`, and so stays signed.
  const isSigned = /^[1-9]\d*l*$/i.test(text);
  const fitting = RANKS.find(
    (each) =>
      value <= NUMBER_FORMATS[each].max &&
      (each[0] === "u" || !/u/i.test(text)) &&
      !(isSigned && each === "u32") &&
      (each.endsWith("64") || !/ll/i.test(text)),
  );
  return fromNumber(numberType(fitting ?? "f64"), value);
}

function findMember(whole: Datum, name: string): Datum | undefined {
  const { type } = whole;
  if (type.kind === "array" && type.isVector && /^[xyzw]$/.test(name) && "xyzw".indexOf(name) < type.count)
    return partOf(whole, "xyzw".indexOf(name) * type.stride, type.element);
  if (type.kind !== "struct" && type.kind !== "union") return undefined;
  const variant = variantOf(whole);
  if (variant) return typeof variant === "string" ? undefined : findMember(memberOf(whole, variant), name);
  const own = type.members.find((member) => memberName(member) === name);
  if (own) return memberOf(whole, own);
  const inherited = type.members.map((member) =>
    member.name ? undefined : findMember(memberOf(whole, member), name),
  );
  return inherited.find(Boolean);
}

function pointerTo(target: DataType): DataType {
  return { kind: "pointer", bytes: POINTER_BYTES, target };
}

function addressOf({ address, type }: Datum): Datum {
  if (address === undefined) throw expressionError("that value has no address");
  return fromNumber(pointerTo(type), address);
}

function wider(...operands: readonly Operand[]): NumberName {
  return RANKS[Math.max(...operands.map(({ number }) => RANKS.indexOf(number)))]!;
}

function negate(sign: string, operand: Operand): Datum {
  const { value, number } = operand;
  if (sign === "~") return combine("^", operand, { value: -1, number: "i32" });
  return fromNumber(numberType(number), sign === "-" ? -value : value);
}

function combine(sign: string, left: Operand, right: Operand): Datum {
  const number = sign === "<<" || sign === ">>" ? left.number : wider(left, right);
  const onFloats = isFloat(wider(left, right));
  const { bytes, kind } = NUMBER_FORMATS[number];
  const convert = ({ value }: Operand): Scalar => {
    if (onFloats) return number === "f32" ? Math.fround(Number(value)) : Number(value);
    return (kind === "signed" ? BigInt.asIntN : BigInt.asUintN)(8 * bytes, BigInt(value));
  };
  const [a, b] = [convert(left), convert(right)];
  if (COMPARISONS[sign]) return fromNumber(BOOLEAN, Number(COMPARISONS[sign](a, b)));
  if (onFloats) {
    if (!ON_FLOATS[sign]) throw expressionError(`${sign} needs integers`);
    return fromNumber(numberType(number), ON_FLOATS[sign](Number(a), Number(b)));
  }
  if (b === 0n && (sign === "/" || sign === "%"))
    throw expressionError("the expression divides an integer by zero");
  return fromNumber(numberType(number), ON_INTEGERS[sign]!(BigInt(a), BigInt(b)));
}
