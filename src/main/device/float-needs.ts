import { enumerant } from "../../compiler/spirv/format/grammar.ts";
import { parseInstructions } from "../../compiler/spirv/reader/parse.ts";
import type { FloatProperties } from "../../native/target.ts";
import { VK } from "../../native/vulkan.generated.ts";
import type { DeviceNeed } from "../../protocol/device.ts";

export const FLOAT_MODES: readonly string[] = [
  "DenormPreserve",
  "DenormFlushToZero",
  "SignedZeroInfNanPreserve",
  "RoundingModeRTE",
  "RoundingModeRTZ",
];

/** For each kind of mode, the property that says which widths may differ in it. */
const INDEPENDENCES = { Denorm: "denormBehaviorIndependence", Rounding: "roundingModeIndependence" } as const;

/** A device promises each float mode for each width separately, and may tie the widths together. */
export function findFloatNeeds(properties: FloatProperties, spirv: Uint32Array): DeviceNeed[] {
  const modes = parseInstructions(spirv).flatMap(({ name, operands }) => {
    const mode = name === "OpExecutionMode" ? enumerant("ExecutionMode", operands[1]).name : "";
    return FLOAT_MODES.includes(mode) ? { entry: operands[0]!, mode, width: operands[2]! } : [];
  });
  const needs = new Map<string, DeviceNeed>();
  const need = (name: string, subject: string, available: boolean): unknown =>
    needs.get(name)?.met === false ||
    needs.set(name, { name, subject, needed: true, available, met: available });
  for (const { entry, mode, width } of modes) {
    const name = `shader${mode}Float${width}`;
    need(name, `the shader's ${mode} for ${width} bits`, Boolean(properties[name as keyof FloatProperties]));
    for (const [kind, property] of Object.entries(INDEPENDENCES)) {
      const others = modes.filter(
        (other) => other.entry === entry && other.mode !== mode && other.width > width,
      );
      for (const other of others.filter((other) => mode.startsWith(kind) && other.mode.startsWith(kind))) {
        const mayDiffer =
          properties[property] === VK.SHADER_FLOAT_CONTROLS_INDEPENDENCE_ALL ||
          (properties[property] === VK.SHADER_FLOAT_CONTROLS_INDEPENDENCE_32_BIT_ONLY &&
            (width === 32 || other.width === 32));
        need(
          property,
          `the shader's ${mode} for ${width} bits, beside ${other.mode} for ${other.width},`,
          mayDiffer,
        );
      }
    }
  }
  return [...needs.values()];
}
