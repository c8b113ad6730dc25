<!--
  The buffer as a picture or a heat map. It is fetched in tiles at the current zoom, so its size does not matter.
-->
<script lang="ts">
  import Maximize from "@lucide/svelte/icons/maximize";
  import MousePointerClick from "@lucide/svelte/icons/mouse-pointer-click";
  import ZoomIn from "@lucide/svelte/icons/zoom-in";
  import ZoomOut from "@lucide/svelte/icons/zoom-out";
  import type { Snippet } from "svelte";
  import { formatFigure, finiteRangeOf } from "../../state/viewer/figures.ts";
  import { LiveQuery } from "../../state/viewer/live-query.svelte.ts";
  import { Picture } from "../../state/viewer/picture.ts";
  import type { ColourMapName, Interval } from "../../state/viewer/settings.svelte.ts";
  import type { ShownBuffer } from "../../state/viewer/shown-buffer.ts";
  import { steering } from "../../state/viewer/steering.svelte.ts";
  import Button from "../../widgets/Button.svelte";
  import NumberField from "../../widgets/NumberField.svelte";
  import Select from "../../widgets/Select.svelte";
  import Toolbar from "../../widgets/Toolbar.svelte";
  import ColourBar from "./ColourBar.svelte";
  import { COLOUR_MAPS } from "./colours.ts";
  import ImageCanvas from "./ImageCanvas.svelte";
  import Viewport from "./Viewport.svelte";

  const { shown, heading }: { shown: ShownBuffer; heading?: Snippet } = $props();

  const MAPS = (Object.keys(COLOUR_MAPS) as ColourMapName[]).map((value) => ({ value, label: value }));
  let viewport: Viewport | undefined = $state();

  const { settings, side } = $derived(shown);
  const picture = $derived(new Picture(shown));
  const { width, height, slice, slices, fields, channel } = $derived(picture);
  const channels = $derived(
    picture.channels.map((value) => ({
      value,
      label: typeof value === "number" ? picture.layout.fields[value]!.name : value.toUpperCase(),
    })),
  );
  const isHeatMap = $derived(fields.length === 1);
  const isDifference = $derived(side === "difference");
  /** Bytes shown as colours always span 0 to 255, so the buffer need not be scanned for its range. */
  const isPlainColour = $derived(
    !isHeatMap && !isDifference && fields.every((field) => picture.layout.fields[field]!.type === "u8"),
  );

  const summaryOf = (of: "subject" | "other" | "difference", isNeeded: () => boolean): LiveQuery<"summary"> =>
    new LiveQuery<"summary">(() =>
      isNeeded() && !isPlainColour ? { kind: "summary", view: picture.viewOf(of) } : undefined,
    );
  const summaries = {
    subject: summaryOf("subject", () => !isDifference),
    other: summaryOf("other", () => !isDifference && shown.comparison !== undefined),
    difference: summaryOf("difference", () => isDifference),
  };
  const figures = $derived(fields.flatMap((field) => summaries[side].result?.fields[field] ?? []));
  const nans = $derived(figures.reduce((sum, each) => sum + each.nans, 0));
  const infinities = $derived(figures.reduce((sum, each) => sum + each.infinities, 0));

  /** Both sides of a comparison share a range, so that switching between them shows what changed. */
  const fitted = $derived.by((): Interval | undefined => {
    if (isPlainColour) return [0, 255];
    if (!summaries[side].result && !summaries[side].problem) return undefined;
    const [low, high] = finiteRangeOf(
      Object.values(summaries).flatMap(({ result }) => fields.map((field) => result?.fields[field])),
    ) ?? [0, 1];
    const reach = Math.max(-low, high) || 1;
    return isDifference ? [isHeatMap ? -reach : 0, reach] : [low, high];
  });
  const map = $derived(
    isHeatMap
      ? (settings.colourMap ?? (isDifference ? "Diverging" : picture.isColour ? "Grey" : "Viridis"))
      : "Grey",
  );
  const range = $derived(isPlainColour ? fitted : (settings.range ?? fitted));
</script>

<Toolbar label="Image">
  {@render heading?.()}
  {#if channels.length > 1}
    <Select
      label="Channel"
      options={channels}
      value={channel}
      onchange={(value) => (settings.channel = value)}
    />
  {/if}
  {#if isHeatMap}<Select
      label="Colour map"
      options={MAPS}
      value={map}
      onchange={(value) => (settings.colourMap = value)}
    />{/if}
  {#if shown.shape.length === 1}
    <NumberField
      label="Row length"
      unit="wide"
      integer
      min={1}
      max={shown.length}
      width="84px"
      value={width}
      onchange={(value) => (settings.imageWidth = value)}
    />
  {/if}
  <div class="zoom">
    {#if steering.isPossible}
      <Button
        variant="quiet"
        icon={MousePointerClick}
        label="Dragging sets the arguments that follow the mouse. With Shift, it pans"
        pressed={steering.isWanted}
        onclick={() => (steering.isWanted = !steering.isWanted)}
      />
    {/if}
    <span class="roomy">
      <Button variant="quiet" icon={ZoomOut} label="Zoom out" key="-" onclick={() => viewport?.zoom(0.5)} />
      <Button
        variant="quiet"
        label="Show at actual size"
        key="1"
        onclick={() => viewport?.zoom(1 / viewport.scale())}
      >
        {formatFigure((viewport?.scale() ?? 1) * 100, 3)}%
      </Button>
      <Button variant="quiet" icon={ZoomIn} label="Zoom in" key="=" onclick={() => viewport?.zoom(2)} />
    </span>
    <Button
      variant="quiet"
      icon={Maximize}
      label="Fit the image"
      key="0"
      onclick={() => (settings.camera = undefined)}
    />
  </div>
</Toolbar>
{#if slices > 1}
  <Toolbar label="Slices">
    <span class="muted">Slice</span>
    <input
      type="range"
      aria-label="Slice"
      max={slices - 1}
      bind:value={() => slice, (value) => (settings.slice = value)}
    />
    <NumberField
      label="Slice number"
      unit="/ {slices - 1}"
      integer
      min={0}
      max={slices - 1}
      value={slice}
      onchange={(value) => (settings.slice = value)}
    />
  </Toolbar>
{/if}
<div class="stage">
  <Viewport bind:this={viewport} {shown} {picture}>
    {#snippet children(seen)}
      <ImageCanvas
        {...seen}
        image={{ width, height, pixels: picture.pixels }}
        source={{ view: picture.viewOf(side), start: slice * width * height, width, height, fields }}
        palette={{ map, range, absolute: isDifference && !isHeatMap }}
        thorough={isDifference || nans + infinities > 0}
      />
    {/snippet}
  </Viewport>
  {#if !isPlainColour}
    <ColourBar
      {map}
      {range}
      isFitted={!settings.range}
      {nans}
      {infinities}
      onchange={(next) => (settings.range = next)}
    />
  {/if}
</div>

<style>
  .zoom {
    display: flex;
    margin-left: auto;
  }

  .roomy {
    display: flex;
  }

  @container pane (width < 340px) {
    .roomy {
      display: none;
    }
  }

  input {
    flex: 1;
    min-width: 60px;
    margin: 0;
  }

  .stage {
    display: flex;
    flex: 1;
    min-height: 0;
    background: var(--surface-sunken);
  }
</style>
