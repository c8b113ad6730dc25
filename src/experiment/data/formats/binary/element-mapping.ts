import { countElements, layoutOf } from "../../element-type.ts";
import type { DataWarning } from "../../errors.ts";
import type { ContentsSpec } from "../../schema.ts";
import { declaredShape } from "../../size.ts";
import { checkWholeElements, pairWithFields } from "../names/match.ts";

/** In `picks`, an alpha channel that the file lacks. */
export const OPAQUE = -1;

/** How an array's numbers become the buffer's. Each run of `group` stored numbers gives one for each of `picks`. */
export interface ElementMapping {
  readonly group: number;
  /** Positions within the run. */
  readonly picks: readonly number[];
  /** The shape of the numbers that are picked. */
  readonly valueShape: readonly number[];
  readonly warnings: readonly DataWarning[];
}

/** For an array of `shape` whose records hold one number for each of `names`. */
export function mapElements(
  shape: readonly number[],
  names: readonly string[],
  spec: ContentsSpec,
): ElementMapping {
  if (!names[0] && spec.type === "rgba8") return mapPixels(shape, spec);
  const { fields } = layoutOf(spec.type);
  const { positions, warnings = [] } = names[0] ? pairWithFields(names, fields) : {};
  if (!positions && warnings.length > 0 && !declaredShape(spec)) checkWholeElements(names, fields);
  if (!fields[0]!.name && names.length > 1 && names[0] === "index") {
    warnings.push({
      severity: "warning",
      message: 'the field "index" was read as data, but it may be an index of pandas',
      help: "to leave it out, save to_records(index=False), or give the buffer a struct of the other fields",
    });
  }
  const picks = positions ?? [...names.keys()];
  return {
    group: names.length,
    picks,
    valueShape: picks.length > 1 ? [...shape, picks.length] : shape,
    warnings,
  };
}

/** Grey and RGB arrays become opaque pixels, as pictures do. Any other array is read as bytes, four to a pixel. */
function mapPixels(shape: readonly number[], spec: ContentsSpec): ElementMapping {
  const last = shape.at(-1) ?? 1;
  const declared = declaredShape(spec);
  const isGrey = shape.length === 2 ? last % 4 !== 0 : shape.length > 2 && last === 1;
  const guessed = shape.length > 1 && last === 3 ? 3 : isGrey ? 1 : 4;
  const channels = declared ? countElements(shape) / countElements(declared) : guessed;
  const pixels = shape.length > 1 && last === channels ? shape.slice(0, -1) : shape;
  if (channels === 3 && last === 3)
    return { group: 3, picks: [0, 1, 2, OPAQUE], valueShape: [...pixels, 4], warnings: [] };
  if (channels === 1 && shape.length > 1)
    return { group: 1, picks: [0, 0, 0, OPAQUE], valueShape: [...pixels, 4], warnings: [] };

  const warning: DataWarning = {
    severity: "warning",
    message: `the array's shape (${shape.join("×")}) does not end in 3 or 4 channels, so every 4 values in a row became a pixel`,
    help:
      shape.length === 2
        ? `for a grey picture, add "shape": [${shape.join(", ")}]`
        : "save it with its channels last, as array.transpose(1, 2, 0) does",
  };
  const isDoubtful = !declared && shape.length > 1 && last !== 4;
  return { group: 1, picks: [0], valueShape: shape, warnings: isDoubtful ? [warning] : [] };
}
