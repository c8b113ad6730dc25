import koffi from "koffi";
import { DeviceError } from "../protocol/device.ts";
import { LAYOUTS, RESULT_NAMES, VK, type Structures } from "./vulkan.generated.ts";

/** A Vulkan object, or `null` for none. Scoria runs only in 64-bit processes, where all of them are pointers. */
export type Handle = bigint | null;
/** An address, memory to read or fill during the call, or a `chain`. */
export type Pointer = bigint | object | null;
/** A structure on its way to Vulkan. Members that are left out are zero. */
export type Input<Name extends keyof Structures> = {
  [Member in keyof Structures[Name]]?: Partial<Structures[Name][Member]>;
};

export interface StructLayout {
  readonly sType?: number;
  readonly members: Readonly<Record<string, string>>;
}

/** For each command, the C types of its result and then its parameters. */
export type Signatures<Commands> = Readonly<Record<keyof Commands, readonly [string, ...string[]]>>;

// koffi's type names are global to the thread, so a second copy of this module finds them already declared.
for (const [name, { members }] of Object.entries(LAYOUTS)) {
  try {
    koffi.type(name);
  } catch {
    koffi.struct(name, members);
  }
}

/** `members` with the structure's `sType`. */
export function structure<Name extends keyof Structures>(name: Name, members: Input<Name> = {}): Input<Name> {
  return { sType: LAYOUTS[name].sType, ...members };
}

/** A structure to pass as another's `pNext`. */
export function chain<Name extends keyof Structures>(name: Name, members: Input<Name>): Pointer {
  return koffi.as(structure(name, members), `${name} *`);
}

/**
 * An array of structures, converted once for calls that are made very often. A member that points to
 * something must be a typed array made on an `ArrayBuffer`, which never moves, and the caller must keep it alive.
 */
export function encoded<Name extends keyof Structures>(
  name: Name,
  ...items: Input<Name>[]
): ArrayLike<Input<Name>> {
  const size = koffi.sizeof(name);
  const bytes = new Uint8Array(new ArrayBuffer(size * items.length));
  items.forEach((members, index) => {
    const entries = Object.entries(structure(name, members)).map(([member, value]) => [
      member,
      ArrayBuffer.isView(value) ? koffi.address(value) : value,
    ]);
    koffi.encode(bytes, index * size, name, Object.fromEntries(entries));
  });
  return bytes as unknown as ArrayLike<Input<Name>>;
}

/** The object that `create` makes. */
export function createHandle(create: (output: Pointer) => unknown): bigint {
  const output = new BigUint64Array(1);
  create(output);
  return output[0] ?? 0n;
}

export function decode<Name extends keyof Structures>(
  name: Name,
  source: Pointer,
  offset = 0,
): Structures[Name] {
  return koffi.decode(source, offset, name) as Structures[Name];
}

/** The structure that `fill` writes. `fill` may pass its address as the `next` of an inner query. */
export function query<Name extends keyof Structures>(
  name: Name,
  fill: (output: bigint) => unknown,
  next: Pointer = null,
): Structures[Name] {
  const output = koffi.alloc(name, 1) as bigint;
  try {
    koffi.encode(
      output,
      name,
      LAYOUTS[name].sType === undefined ? {} : { sType: LAYOUTS[name].sType, pNext: next },
    );
    fill(output);
    return decode(name, output);
  } finally {
    koffi.free(output);
  }
}

export type Enumerator = (count: Uint32Array, output: Pointer) => unknown;

function enumerateBytes(itemSize: number, list: Enumerator, sType?: number): Uint8Array {
  const count = new Uint32Array(1);
  list(count, null);
  const bytes = new Uint8Array((count[0] ?? 0) * itemSize);
  for (let at = 0; sType !== undefined && at < bytes.length; at += itemSize)
    new Int32Array(bytes.buffer, at, 1).fill(sType);
  if (bytes.length > 0) list(count, bytes);
  return bytes.subarray(0, (count[0] ?? 0) * itemSize);
}

/** Vulkan's two-call idiom: ask for the count, then for the items. */
export function enumerate<Name extends keyof Structures>(name: Name, list: Enumerator): Structures[Name][] {
  const size = koffi.sizeof(name);
  const bytes = enumerateBytes(size, list, LAYOUTS[name].sType);
  return Array.from({ length: bytes.length / size }, (_, index) => decode(name, bytes, index * size));
}

export function enumerateHandles(list: Enumerator): bigint[] {
  const bytes = enumerateBytes(8, list);
  return [...new BigUint64Array(bytes.buffer, 0, bytes.length / 8)];
}

/** The error for a command's negative `VkResult`. */
export function resultError(command: string, result: number): DeviceError {
  const failure = `${command} returned ${RESULT_NAMES[result] ?? result}`;
  switch (result) {
    case VK.ERROR_DEVICE_LOST:
      return new DeviceError(
        "device-lost",
        `the device was lost (${failure})`,
        "a kernel that runs too long makes the system reset the GPU; try fewer threads",
      );
    case VK.ERROR_OUT_OF_HOST_MEMORY:
    case VK.ERROR_OUT_OF_DEVICE_MEMORY:
    case VK.ERROR_MEMORY_MAP_FAILED:
    case VK.ERROR_TOO_MANY_OBJECTS:
      return new DeviceError(
        "out-of-memory",
        `the driver ran out of memory (${failure})`,
        "make the buffers smaller, or close other programs that use the device",
      );
    default:
      return new DeviceError("driver", `the driver failed: ${failure}`);
  }
}

type Command = (...values: unknown[]) => unknown;

function bindCommand(
  name: string,
  address: bigint,
  [result, ...parameters]: readonly [string, ...string[]],
): Command {
  const isChecked = result === "VkResult";
  const command = koffi.decode(address, koffi.proto(isChecked ? "int32_t" : result, parameters)) as Command;
  if (!isChecked) return command;
  return (...values) => {
    const status = command(...values) as number;
    if (status < 0) throw resultError(name, status);
    return status;
  };
}

/** Makes the commands callable. A failure is thrown as a `DeviceError`, and a command that the driver lacks is left out. */
export function bindCommands<Commands>(
  signatures: Signatures<Commands>,
  find: (name: string) => Handle,
): Commands {
  const entries = Object.entries<readonly [string, ...string[]]>(signatures).flatMap(([name, signature]) => {
    const address = find(name);
    return address ? [[name, bindCommand(name, address, signature)]] : [];
  });
  return Object.fromEntries(entries) as Commands;
}
