// The menu items that make an argument follow a buffer's size, or the mouse over an image.
import type { StepArgument } from "../../experiment/schema.ts";
import { isConstant, measureOf, type SizeLink, sizeLinkOf, sizeUses } from "../../experiment/sizes.ts";
import { bufferUses } from "../../experiment/steps.ts";
import { bufferNames } from "../actions/buffer-edits.ts";
import { bufferSizes } from "../state/viewer/buffer-sizes.svelte.ts";
import { workbench } from "../state/workbench.svelte.ts";
import type { MenuItem } from "../widgets/types.ts";

/** The number that an argument is now, to keep when its link ends. */
export function currentNumber(argument: StepArgument): number {
  const link = sizeLinkOf(argument);
  const shape = link && bufferSizes.shapeOf(link.buffer);
  return shape ? measureOf(shape, link.measure) : 0;
}

export function sizeItems(set: (link: SizeLink) => void): MenuItem[] {
  const step = workbench.step?.step;
  const buffer = (step && [...sizeUses(step), ...bufferUses(step)][0]?.name) ?? bufferNames()[0];
  return buffer === undefined
    ? []
    : [
        { label: `The length of ${buffer}`, run: () => set({ length: buffer }) },
        { label: `The width of ${buffer}`, run: () => set({ width: buffer }) },
        { label: `The height of ${buffer}`, run: () => set({ height: buffer }) },
      ];
}

export function linkItems(argument: StepArgument, set: (argument: StepArgument) => void): MenuItem[][] {
  const scalar = typeof argument === "number" ? { value: argument } : argument;
  const number = typeof scalar === "object" && "value" in scalar ? scalar : { value: 0 };
  const mouse = (
    [
      ["x", "The mouse's x over the image"],
      ["y", "The mouse's y over the image"],
      ["down", "1 while the mouse is pressed"],
    ] as const
  ).map(([part, label]): MenuItem => {
    const isChosen = number.mouse === part;
    return {
      label: isChosen ? "No longer the mouse" : label,
      run: () => set({ ...number, mouse: isChosen ? undefined : part }),
    };
  });
  const link = sizeLinkOf(argument);
  const constant = {
    label: isConstant(argument) ? "No longer a constant" : "Compile it into the shader",
    run: (): void => set({ ...(argument as SizeLink), constant: !isConstant(argument) || undefined }),
  };
  return [[...sizeItems(set), ...(link ? [constant] : [])], mouse];
}
