import type { Builder } from "../ir/builder.ts";
import type { Origin } from "../ir/subjects.ts";
import type { Value } from "../ir/value.ts";
import { Variable } from "../ir/variables.ts";
import { ACCESS_BITS } from "./format.ts";

export interface AccessInstruction {
  /** Its `ACCESS_BITS`. */
  readonly variant: Value;
  readonly base: Value;
  readonly offset: Value;
  /** The value to store, or the number of bytes to check. */
  readonly operand: Value;
  /** Absent when checks are off. */
  readonly memoryBytes: Value | undefined;
  readonly origin: Origin;
}

/**
 * The handler for every load and store through a pointer. Reaching a word of any buffer or page takes much code, so
 * there is one copy of it, which both reads and writes. An access that straddles two words runs it twice.
 */
export function accessMemory(builder: Builder, instruction: AccessInstruction): Value {
  const { variant, base, offset, operand, origin } = instruction;
  const address = builder.op("add", base, offset);
  const writes = builder.compare("ne", builder.op("and", variant, ACCESS_BITS.write), 0);
  checkBounds(builder, instruction, address, writes);

  const bytes = sizeOf(builder, builder.op("and", builder.op("shr_u", variant, ACCESS_BITS.widthShift), 3));
  const bits = builder.op("mul", bytes, 8);
  // Two steps, since a shift by 32 is undefined.
  const half = builder.op("shr_u", bits, 1);
  const mask = builder.op("not", builder.op("shl", builder.op("shl", builder.i32(-1), half), half));
  const shift = builder.op("mul", builder.op("and", address, 3), 8);
  const rest = builder.op("and", builder.op("neg", shift), 31);
  const straddles = builder.compare("lt_u", builder.i32(32), builder.op("add", shift, bits));
  const words = builder.select(straddles, builder.i32(2), builder.i32(1));
  const changed = builder.select(writes, mask, builder.i32(0));

  const [loaded, turn] = [new Variable("i32"), new Variable("i32")];
  for (const variable of [loaded, turn]) builder.set(variable, builder.i32(0));
  builder.when(builder.compare("ne", bytes, 0), () =>
    builder.repeat(() => {
      const isFirst = builder.compare("eq", builder.get(turn), 0);
      const intoWord = (value: Value): Value =>
        builder.select(isFirst, builder.op("shl", value, shift), builder.op("shr_u", value, rest));
      const word = builder.op("add", builder.op("and", address, -4), builder.op("mul", builder.get(turn), 4));
      const operands = [word, intoWord(changed), intoWord(builder.op("and", operand, changed))];
      const access = { anywhere: true, width: 4, offset: 0, write: true, atomic: "merge", origin } as const;
      const old = builder.emit("atomic", "i32", operands, 0, access);
      const part = builder.select(isFirst, builder.op("shr_u", old, shift), builder.op("shl", old, rest));
      builder.set(loaded, builder.op("or", builder.get(loaded), part));
      builder.set(turn, builder.op("add", builder.get(turn), 1));
      return builder.compare("lt_u", builder.get(turn), words);
    }),
  );
  return builder.op("and", builder.get(loaded), mask);
}

/** 2^(code − 1), or zero for zero. */
function sizeOf(builder: Builder, code: Value): Value {
  return builder.op("shr_u", builder.op("shl", builder.i32(1), code), 1);
}

function checkBounds(builder: Builder, instruction: AccessInstruction, address: Value, writes: Value): void {
  const { variant, offset, operand, memoryBytes, origin } = instruction;
  if (!memoryBytes) return;
  const code = builder.op("shr_u", variant, ACCESS_BITS.checkShift);
  const length = builder.select(
    builder.compare("eq", code, ACCESS_BITS.checksB),
    operand,
    sizeOf(builder, code),
  );
  // WebAssembly adds an offset without wrapping, so a sum that wraps is moved to the top, where nothing is.
  const start = builder.select(builder.compare("lt_u", address, offset), builder.i32(-1), address);
  const probe = (write: boolean): void =>
    void builder.emit("probe", "void", [start, length, memoryBytes], 0, {
      anywhere: true,
      width: 0,
      offset: 0,
      write,
      origin,
    });
  builder.when(builder.compare("ne", code, 0), () =>
    builder.when(
      writes,
      () => probe(true),
      () => probe(false),
    ),
  );
}
