import type { WasmInstruction } from "../../../compiler/wasm/module.ts";
import { opcodeNamed, type Opcode } from "../../../compiler/wasm/opcodes.ts";
import {
  ACCESS,
  ADDRESS_TABLE,
  CONTROL,
  DIRTY_MAP,
  ENTRY,
  ENTRY_BITS,
  entryOfSlot,
  LINE_BITS,
  OWN_MEMORY_LIMIT,
  PROFILE_LINE_BYTES,
  SLOT_BITS,
  type Region,
} from "../model/layout.ts";
import {
  callRuntime,
  loadControl,
  MARK_CHANGED,
  markSite,
  observeOwn,
  sharedAddress,
  storeControl,
  trap,
  type FunctionWriter,
} from "./context.ts";

/** Writes a load, a store or an atomic instruction through an address of the kernel's. */
export function writeAccess(writer: FunctionWriter, instruction: WasmInstruction, ordering: number): void {
  const opcode = opcodeNamed(instruction.name);
  const address = writer.temporary("address");
  const entry = writer.temporary("entry");
  const site = markSite(instruction.offset);
  const operands = setAside(writer, opcode);

  if (instruction.shared) writer.emit(`${sharedAddress(writer.context, instruction.shared)} i32.add`);
  writer.emit(`local.set ${address}`);
  if (instruction.index > 0) {
    // An address that overflows becomes the highest address, which is always out of bounds.
    writer.emit(`
      i32.const -1
      local.get ${address} i32.const ${instruction.index} i32.add local.tee ${address}
      local.get ${address} i32.const ${instruction.index} i32.lt_u
      select local.set ${address}`);
  }
  writer.emit(`
    local.get ${address} i32.const ${SLOT_BITS} i32.shr_u i32.const ${ENTRY_BITS} i32.shl local.set ${entry}
    local.get ${address} local.get ${entry} i32.load ${ADDRESS_TABLE + ENTRY.address} i32.sub`);
  const real = writeTranslation(writer, opcode, `local.get ${entry}`, site, ordering);
  if (opcode.name.includes(".atomic.")) {
    writer.emit(
      `local.get ${address} i32.const ${opcode.width - 1} i32.and if ${site} ${trap("unaligned-atomic")} end`,
    );
  }
  if (writer.context.mode === "profile") {
    // The runtime hears of an access only if its line or its alignment differs from the same instruction's last one.
    const latest = writer.context.counters!.addWord();
    const key = `local.get ${address} i32.const ${PROFILE_LINE_BYTES - 4} i32.or`;
    writer.emit(`
      ${key} ${loadControl(latest)} i32.ne
      if
        ${storeControl(latest, key)} ${site}
        local.get ${address} i32.const ${opcode.width} i32.const ${Number(writes(opcode))} ${callRuntime("recordAccess")}
      end`);
  }
  if (writer.context.watchesOwnMemory) {
    const isAtomic = opcode.name.includes(".atomic.");
    const access = (writes(opcode) ? ACCESS.write : 0) | (isAtomic ? ACCESS.atomic : 0);
    writer.emit(`
      local.get ${address} i32.const ${OWN_MEMORY_LIMIT} i32.lt_u
      if ${observeOwn(site, `local.get ${address}`, opcode.width, access)} end`);
  }
  if (writes(opcode)) {
    writer.emit(`
      local.get ${address} i32.const ${OWN_MEMORY_LIMIT} i32.lt_u
      if
        local.get ${address} i32.const ${LINE_BITS} i32.shr_u local.tee ${address} i32.load8_u ${DIRTY_MAP} i32.eqz
        if ${MARK_CHANGED} local.get ${address} ${callRuntime("markDirty")} end
      end`);
  }
  const lane = opcode.immediates === "access-lane" ? instruction.secondIndex : "";
  writer.emit(`${operands} ${opcode.name} 0 ${lane}`);
  announceStore(writer, opcode, real, site);
}

/** Writes the access `name`, whose first operand is a byte offset in `region`. The caller has marked the site. */
export function writeRegionAccess(writer: FunctionWriter, name: string, region: Region): void {
  if (writer.context.mode === "bare") return writer.emit(`${name} ${region.base}`);
  const opcode = opcodeNamed(name);
  const operands = setAside(writer, opcode);
  const real = writeTranslation(
    writer,
    opcode,
    `i32.const ${entryOfSlot(region.firstSlot) - ADDRESS_TABLE}`,
    "",
    0,
  );
  writer.emit(`${operands} ${name} 0`);
  announceStore(writer, opcode, real, "");
}

/** Tells the observer of a store that has just been made, if it is one that it watches. */
function announceStore(writer: FunctionWriter, opcode: Opcode, real: string, site: string): void {
  if (!writer.context.probes || !writes(opcode)) return;
  if (opcode.name.includes("cmpxchg")) {
    // It has stored only if it found what it expected.
    const type = opcode.type!.results[0]!;
    const [found, expected] = [writer.temporary("found", type), writer.temporary("operand 0", type)];
    const mask = `${type}.const ${2n ** BigInt(8 * opcode.width) - 1n} ${type}.and`;
    writer.emit(`local.tee ${found} local.get ${found} local.get ${expected} ${mask} ${type}.eq`);
  } else writer.emit("i32.const 1");
  writer.emit(`
    ${real} ${loadControl(CONTROL.watchStart)} i32.sub ${loadControl(CONTROL.watchLength)} i32.lt_u i32.and
    if ${site} ${real} i32.const ${opcode.width} ${callRuntime("stored")} end`);
}

const reads = ({ name }: Opcode): boolean => !name.includes("store");
const writes = ({ name }: Opcode): boolean => !name.includes("load");

/** Moves the operands after the address into locals, and returns the code that brings them back. */
function setAside(writer: FunctionWriter, { type }: Opcode): string {
  const locals = type!.params.slice(1).map((operand, index) => writer.temporary(`operand ${index}`, operand));
  for (const local of locals.toReversed()) writer.emit(`local.set ${local}`);
  return locals.map((local) => `local.get ${local}`).join(" ");
}

/**
 * Checks the offset on the stack against the region whose table entry is `entry`, and leaves a real address.
 * Returns code that gives that address again.
 */
function writeTranslation(
  writer: FunctionWriter,
  opcode: Opcode,
  entry: string,
  site: string,
  ordering: number,
): string {
  const offset = writer.temporary("offset");
  const field = (position: number): number => ADDRESS_TABLE + position;
  const real = `local.get ${offset} ${entry} i32.load ${field(ENTRY.base)} i32.add`;
  const write = writes(opcode) ? ACCESS.write : 0;
  writer.emit(`
    local.tee ${offset} ${entry} i32.load ${field(ENTRY.limits) + 4 * Math.log2(opcode.width)} i32.ge_u
    if
      ${site} ${entry} i32.const ${ENTRY_BITS} i32.shr_u local.get ${offset} i32.const ${write}
      ${callRuntime("outOfBounds")} unreachable
    end`);

  const { mode, layout } = writer.context;
  if (mode === "count") {
    const tally = (position: number): string =>
      `${entry} ${entry} i64.load ${field(position)} i64.const ${opcode.width} i64.add i64.store ${field(position)}`;
    if (reads(opcode)) writer.emit(tally(ENTRY.bytesRead));
    if (writes(opcode)) writer.emit(tally(ENTRY.bytesWritten));
  } else if (mode !== "plain" && write) {
    // Verify needs to know only whether the region was written at all.
    writer.emit(`${entry} i32.const 1 i32.store ${field(ENTRY.bytesWritten)}`);
  }
  if (mode === "races" || mode === "addresses") {
    writer.emit(`
      ${real} i32.const ${layout.end} i32.lt_u
      if ${site} ${real} i32.const ${opcode.width} i32.const ${write | ordering} ${callRuntime("observe")} end`);
  }
  writer.emit(real);
  return real;
}
