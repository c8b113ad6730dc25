const MINOR = 2 ** 12;
const MAJOR = 2 ** 22;

export const VULKAN_1_0: number = MAJOR;
export const VULKAN_1_1: number = MAJOR + MINOR;
export const VULKAN_1_2: number = MAJOR + 2 * MINOR;
export const VULKAN_1_3: number = MAJOR + 3 * MINOR;

export function formatVersion(version: number): string {
  return `${(version >>> 22) & 0x7f}.${(version >>> 12) & 0x3ff}.${version & 0xfff}`;
}
