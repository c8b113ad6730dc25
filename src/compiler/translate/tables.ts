import type { Origin, OwnArea } from "../ir/subjects.ts";
import { constantOf, resolve, type Value } from "../ir/value.ts";
import { REFERENCE_BYTES } from "../kernel/address-space.ts";
import type { WasmInstruction } from "../wasm/module.ts";
import { copyBytes, exceeds, fillBytes, grow } from "./bulk-memory.ts";
import type { Cell } from "./cells.ts";
import type { Instance } from "./instance.ts";
import { loadWords, storeWords, type Location } from "./memory-access.ts";
import type { OperandStack } from "./operand-stack.ts";

/** A table or an element segment. */
interface References {
  readonly place: OwnArea;
  readonly size: Cell;
}

function tableAt(instance: Instance, index: number): References {
  return { place: instance.space.tables[index]!, size: instance.tableSize(index) };
}

function locate({ builder }: Instance, { place }: References, entry: Value, origin: Origin): Location {
  return {
    address: builder.op("add", builder.op("mul", entry, REFERENCE_BYTES), place.start),
    place,
    origin,
  };
}

/** Builds a `table.` instruction or `elem.drop`. */
export function translateTableInstruction(
  instance: Instance,
  { name, index, secondIndex }: WasmInstruction,
  stack: OperandStack,
  origin: Origin,
): void {
  const { builder } = instance;
  if (name === "elem.drop") return instance.elementLength(index).set(builder.i32(0));
  const table = tableAt(instance, name === "table.init" ? secondIndex : index);
  const bytesOf = (count: Value): Value => builder.op("mul", count, REFERENCE_BYTES);
  const checked = (references: References, entry: Value, count: Value = builder.i32(1)): Location => {
    instance.trapIf(exceeds(builder, entry, count, references.size.get()), "table-out-of-bounds", origin);
    return locate(instance, references, entry, origin);
  };

  if (name === "table.size") return stack.push(table.size.get());
  if (name === "table.get")
    return stack.pushAll(loadWords(instance, checked(table, stack.pop()), REFERENCE_BYTES));
  if (name === "table.set") {
    const [entry, reference] = stack.take(2) as [Value, Value];
    return storeWords(instance, checked(table, entry), REFERENCE_BYTES, [reference]);
  }
  if (name === "table.grow") {
    const [reference, delta] = stack.take(2) as [Value, Value];
    const before = table.size.get();
    const { size, result } = grow(
      builder,
      before,
      delta,
      (table.place.end - table.place.start) / REFERENCE_BYTES,
    );
    table.size.set(size);
    // Entries that were never written are null already.
    if (constantOf(reference) !== 0)
      fillBytes(
        instance,
        locate(instance, table, before, origin),
        reference,
        bytesOf(builder.op("sub", size, before)),
      );
    return stack.push(result);
  }
  const [entry, operand, count] = stack.take(3) as [Value, Value, Value];
  if (name === "table.fill")
    return fillBytes(instance, checked(table, entry, count), operand, bytesOf(count));
  const source =
    name === "table.copy"
      ? tableAt(instance, secondIndex)
      : { place: instance.space.elementSegments[index]!, size: instance.elementLength(index) };
  copyBytes(instance, checked(table, entry, count), checked(source, operand, count), bytesOf(count));
}

/** The reference that `call_indirect` calls. A known one is a constant, so that the other candidates are never inlined. */
export function readTableForCall(instance: Instance, index: number, entry: Value, origin: Origin): Value {
  const { builder } = instance;
  const table = tableAt(instance, index);
  instance.trapIf(builder.compare("le_u", table.size.get(), entry), "undefined-element", origin);
  const location = locate(instance, table, entry, origin);
  const address = instance.calls.targets.writesTables ? undefined : constantOf(resolve(location.address));
  const reference =
    address === undefined
      ? loadWords(instance, location, REFERENCE_BYTES)[0]!
      : builder.i32(instance.space.image.word(address / 4));
  instance.trapIf(builder.compare("eq", reference, 0), "uninitialized-element", origin);
  return reference;
}
