import type { NumberType } from "./number-types.ts";

export type TexelKind = "unorm" | "snorm" | "uint" | "sint" | "float";

/** How an image or a texel buffer stores one texel. */
export interface TexelFormat {
  /** GLSL's format qualifier, such as `rgba16f`. */
  readonly name: string;
  readonly kind: TexelKind;
  /** The width of each channel, from red. */
  readonly bits: readonly number[];
  readonly bytes: number;
  /** What holds one channel. A packed format, whose channels share a word, has none. */
  readonly channelType?: NumberType;
  /** The `VkFormat`, without its prefix. */
  readonly vulkan: string;
}

const KINDS = {
  unorm: { suffix: "", vulkan: "UNORM", types: ["u8", "u16"] },
  snorm: { suffix: "_snorm", vulkan: "SNORM", types: ["i8", "i16"] },
  uint: { suffix: "ui", vulkan: "UINT", types: ["u8", "u16", "u32"] },
  sint: { suffix: "i", vulkan: "SINT", types: ["i8", "i16", "i32"] },
  float: { suffix: "f", vulkan: "SFLOAT", types: ["f16", "f32"] },
} as const;

function plainFormat(kind: TexelKind, channelType: NumberType, letters: string): TexelFormat {
  const width = Number(channelType.slice(1));
  const { suffix, vulkan } = KINDS[kind];
  return {
    name: `${letters}${width}${suffix}`,
    kind,
    bits: Array.from(letters, () => width),
    bytes: (letters.length * width) / 8,
    channelType,
    vulkan: `${Array.from(letters.toUpperCase(), (letter) => letter + width).join("")}_${vulkan}`,
  };
}

/** Every format that a shader can declare, but for those of 64-bit integers. */
export const TEXEL_FORMATS: readonly TexelFormat[] = [
  ...(Object.keys(KINDS) as TexelKind[]).flatMap((kind) =>
    KINDS[kind].types.flatMap((type) =>
      ["r", "rg", "rgba"].map((letters) => plainFormat(kind, type, letters)),
    ),
  ),
  { name: "rgb10_a2", kind: "unorm", bits: [10, 10, 10, 2], bytes: 4, vulkan: "A2B10G10R10_UNORM_PACK32" },
  { name: "rgb10_a2ui", kind: "uint", bits: [10, 10, 10, 2], bytes: 4, vulkan: "A2B10G10R10_UINT_PACK32" },
  { name: "r11f_g11f_b10f", kind: "float", bits: [11, 11, 10], bytes: 4, vulkan: "B10G11R11_UFLOAT_PACK32" },
];

/** By GLSL's name or by SPIR-V's, which has capitals in place of underscores. */
export function findTexelFormat(name: string): TexelFormat | undefined {
  const bare = (text: string): string => text.toLowerCase().replaceAll("_", "");
  return TEXEL_FORMATS.find((format) => bare(format.name) === bare(name));
}

export function holdsIntegers({ kind }: TexelFormat): boolean {
  return kind === "uint" || kind === "sint";
}
