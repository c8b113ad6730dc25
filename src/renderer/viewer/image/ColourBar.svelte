<!-- What the colours mean: the range, which can be typed over, and the marks that the buffer has. -->
<script lang="ts">
  import { formatCount } from "../../../protocol/format.ts";
  import { formatFigure } from "../../state/viewer/figures.ts";
  import type { ColourMapName, Interval } from "../../state/viewer/settings.svelte.ts";
  import Button from "../../widgets/Button.svelte";
  import { parseNumber } from "../../widgets/parse-number.ts";
  import TextField from "../../widgets/TextField.svelte";
  import { COLOUR_MAPS, MARKS } from "./colours.ts";

  interface Props {
    map: ColourMapName;
    /** Undefined while it is being found. */
    range: Interval | undefined;
    isFitted: boolean;
    nans: number;
    infinities: number;
    /** `undefined` fits the range to the data. */
    onchange: (range: Interval | undefined) => void;
  }

  const { map, range, isFitted, nans, infinities, onchange }: Props = $props();

  const [low, high] = $derived(range ?? [0, 0]);
  /** Uses the fewest digits that still tell the two ends of the range apart. */
  const digits = $derived(
    [4, 7, 10].find((count) => Math.abs(high - low) > Math.abs(high) * 10 ** (2 - count)) ?? 7,
  );
  const middle = $derived(Math.abs(low + high) < Math.abs(high - low) / 1000 ? 0 : low / 2 + high / 2);
  const validate = (text: string): string | undefined =>
    Number.isFinite(parseNumber(text, false)) ? undefined : "Enter a number.";
</script>

{#snippet end(label: string, value: number, withValue: (value: number) => Interval)}
  <TextField
    {label}
    {validate}
    width="100%"
    disabled={!range}
    value={range ? formatFigure(value, digits) : ""}
    onchange={(text) => onchange(withValue(parseNumber(text, false)!))}
  />
{/snippet}

{#snippet mark(colour: string, text: string, title: string)}
  <li {title}><span style:background={colour}></span>{text}</li>
{/snippet}

<div class="bar" role="group" aria-label="Colour bar">
  {@render end("Top of the range", high, (value) => [low, value])}
  <div class="scale">
    <div class="ramp" style:background="linear-gradient(to top, {COLOUR_MAPS[map].join(', ')})"></div>
    {#if range}<span class="muted truncate">{formatFigure(middle, digits - 1)}</span>{/if}
  </div>
  {@render end("Bottom of the range", low, (value) => [value, high])}
  <Button
    label="Fit the range to the data"
    pressed={isFitted}
    onclick={() => onchange(isFitted ? [low, high] : undefined)}
  >
    Auto
  </Button>
  {#if nans + infinities > 0}
    <ul aria-label="Marks">
      {#if nans > 0}{@render mark(MARKS.nan, "NaN", `NaNs: ${formatCount(nans)}`)}{/if}
      {#if infinities > 0}
        {@render mark(MARKS.positive, "+∞", `Infinities: ${formatCount(infinities)}`)}
        {@render mark(MARKS.negative, "−∞", `Infinities: ${formatCount(infinities)}`)}
      {/if}
    </ul>
  {/if}
</div>

<style>
  .bar {
    display: flex;
    flex: none;
    flex-direction: column;
    gap: var(--space-1);
    width: 92px;
    padding: var(--space-2);
    overflow: hidden;
    border-left: 1px solid var(--border);
    background: var(--surface);
    font-size: var(--text-small);
  }

  .scale {
    display: flex;
    flex: 1;
    align-items: center;
    gap: var(--space-1);
    min-height: 16px;
  }

  .ramp {
    flex: none;
    align-self: stretch;
    width: 14px;
    border-radius: 2px;
    box-shadow: inset 0 0 0 1px var(--surface-active);
  }

  li {
    display: flex;
    align-items: center;
    gap: var(--space-1);
  }

  li span {
    width: 14px;
    height: 10px;
    border-radius: 2px;
  }
</style>
