import type { DataType } from "../../../common/data-type.ts";
import { type Region, SLOT_BITS } from "../../reference/model/layout.ts";
import type { RunInput } from "../code/inputs.ts";
import type { Machine } from "../replay/machine.ts";
import { arrayOf, type Datum, elementType } from "./datum.ts";

/** A halted machine's memory, by the kernel's own addresses. */
export class KernelMemory {
  readonly regions: readonly Region[];
  private readonly elements = new Map<string, DataType>();

  constructor(
    readonly machine: Machine,
    private readonly types: RunInput["types"],
  ) {
    this.regions = machine.probed.program.layout.regions;
  }

  /** The buffer or workgroup memory that an access would be to, in bounds or not. */
  regionAt(address: number): Region | undefined {
    const slot = address >>> SLOT_BITS;
    return this.regions.find(({ firstSlot, slotCount }) => slot >= firstSlot && slot < firstSlot + slotCount);
  }

  at(address: number, type: DataType): Datum {
    const { real, launch } = this.machine;
    const {
      base,
      address: start,
      byteLength,
    } = this.regionAt(address) ?? {
      base: launch.ownBase,
      address: 0,
      byteLength: launch.setting.instance.memory.byteLength,
    };
    const read: Datum["read"] = (offset, length) => {
      const first = address + offset - start;
      return first >= 0 && first + length <= byteLength
        ? real.bytes.subarray(base + first, base + first + length)
        : "unreadable";
    };
    return { type, address, read };
  }

  elementOf(buffer: string): DataType {
    if (!this.elements.has(buffer)) this.elements.set(buffer, elementType(this.types[buffer]!));
    return this.elements.get(buffer)!;
  }

  /** One of the step's buffers, as an array. A buffer that no pointer leads to has no address. */
  buffer(name: string): Datum | undefined {
    const region = this.machine.regionOf(name);
    if (!region) return undefined;
    const { base, byteLength, address } = region;
    const element = this.elementOf(name);
    const read: Datum["read"] = (offset, length) =>
      offset >= 0 && offset + length <= byteLength
        ? this.machine.real.bytes.subarray(base + offset, base + offset + length)
        : "unreadable";
    return {
      type: arrayOf(element, Math.floor(byteLength / element.bytes)),
      address: address || undefined,
      read,
    };
  }

  /** The static variable that the linker put at `address` may live in workgroup memory, or in a buffer. */
  relocate(address: number): number {
    const { symbols, program } = this.machine.probed;
    const variable = symbols.module.shared && symbols.sharedVariableAt(address);
    return variable === undefined ? address : program.layout.variables[variable]!.address;
  }
}
