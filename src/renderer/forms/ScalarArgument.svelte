<!-- A number that a kernel takes, with a slider that runs the experiment as it moves. -->
<script lang="ts">
  import MousePointerClick from "@lucide/svelte/icons/mouse-pointer-click";
  import { untrack } from "svelte";
  import type { Scalar } from "../../experiment/fields.ts";
  import type { StepArgument } from "../../experiment/schema.ts";
  import type { JsonPath } from "../../experiment/steps.ts";
  import { setValue } from "../../experiment/json-edit.ts";
  import { live } from "../state/live.svelte.ts";
  import { workbench } from "../state/workbench.svelte.ts";
  import Button from "../widgets/Button.svelte";
  import Slider from "../widgets/Slider.svelte";
  import ScalarField from "./ScalarField.svelte";
  import { sliderRange } from "./scalars.ts";

  interface Props {
    name: string;
    path: JsonPath;
    argument: number | Extract<StepArgument, { value: Scalar }>;
    integer: boolean;
    /** The value is written by itself at `path`, even if it is text. */
    isBare?: boolean;
  }

  const { name, path, argument, integer, isBare = false }: Props = $props();

  const { value, range, step } = $derived(
    typeof argument === "number" ? { value: argument, range: undefined, step: undefined } : argument,
  );
  let guessed = $state.raw(untrack(() => sliderRange(Number(value) || 0)));
  const [min, max] = $derived(range ?? guessed);

  let entered: Scalar | undefined;

  // The guessed ends stay put only for values that were entered here and lie between them. Any other value may
  // belong to another parameter, since rows are reused when steps or arguments move.
  $effect(() => {
    if (typeof value !== "number") return;
    const [low, high] = untrack(() => guessed);
    if (value !== entered || value < low || value > high) guessed = sliderRange(value);
  });

  function set(next: Scalar, joined: boolean = false): void {
    entered = next;
    const isPlain = isBare || (typeof argument === "number" && typeof next === "number");
    workbench.rewrite((text) => setValue(text, isPlain ? path : [...path, "value"], next), joined);
  }

  function slide(next: number, continued: boolean): void {
    set(next, continued);
    live.request();
  }
</script>

{#if typeof argument === "object" && argument.mouse}
  <Button
    variant="quiet"
    icon={MousePointerClick}
    label="{name} follows the mouse's {argument.mouse === 'down' ? 'button' : argument.mouse} over the image"
    pressed
    onclick={() => workbench.edit([...path, "mouse"], undefined)}
  />
{/if}
{#if typeof value === "number"}
  <Slider
    label="Slider for {name}"
    {value}
    {min}
    {max}
    step={step ?? (integer ? 1 : 10 ** Math.floor(Math.log10((max - min) / 100)))}
    oninput={slide}
  />
{/if}
<ScalarField label="Value of {name}" {value} onchange={set} />
