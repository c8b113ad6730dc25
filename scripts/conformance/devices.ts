import { DeviceClient } from "../../src/main/device/client.ts";

export interface NamedDevice {
  readonly name: string;
  readonly index: number;
}

const DEADLINE_MS = 300_000;

/** The devices with one of these indices or a part of one of these names; with none given, all that are usable. */
export async function chooseDevices(wanted: readonly string[] = []): Promise<NamedDevice[]> {
  const client = new DeviceClient();
  try {
    const usable = (await client.listDevices()).filter(({ unusable }) => !unusable);
    if (usable.length === 0) throw new Error("no usable Vulkan device was found");
    if (wanted.length === 0) return usable;
    return wanted.map((text) => {
      const found = usable.find(({ name, index }) =>
        /^\d+$/.test(text) ? index === Number(text) : name.toLowerCase().includes(text.toLowerCase()),
      );
      if (!found)
        throw new Error(`no device is "${text}"; there are: ${usable.map(({ name }) => name).join("; ")}`);
      return found;
    });
  } finally {
    await client.dispose();
  }
}

/** Shares the items among `jobs` processes that each open the device. One that hangs is ended, and starts again. */
export async function runOnDevice<Item>(
  { index }: NamedDevice,
  jobs: number,
  items: Iterable<Item>,
  work: (client: DeviceClient, item: Item) => Promise<void>,
): Promise<void> {
  const queue = items[Symbol.iterator]();
  const job = async (): Promise<void> => {
    const client = new DeviceClient({ device: index });
    try {
      for (let next = queue.next(); !next.done; next = queue.next()) {
        const deadline = setTimeout(() => client.stop("timeout"), DEADLINE_MS);
        await work(client, next.value).finally(() => clearTimeout(deadline));
      }
    } finally {
      await client.dispose();
    }
  };
  await Promise.all(Array.from({ length: jobs }, job));
}
