<!-- The value of the pixel under the mouse, here or in a picture of the same size beside this one. -->
<script lang="ts">
  import { formatSide, readSide } from "../../state/viewer/figures.ts";
  import { LiveQuery } from "../../state/viewer/live-query.svelte.ts";
  import type { Picture } from "../../state/viewer/picture.ts";
  import type { ImagePoint } from "../../state/viewer/settings.svelte.ts";
  import type { ShownBuffer } from "../../state/viewer/shown-buffer.ts";

  interface Props {
    shown: ShownBuffer;
    picture: Picture;
    pixel: ImagePoint;
    /** It stands at the top, where it would otherwise cover the pixel. */
    isRaised: boolean;
  }

  const { shown, picture, pixel, isRaised }: Props = $props();

  const MOST_FIELDS_SHOWN = 4;
  const element = new LiveQuery<"rows">(() => ({
    kind: "rows",
    view: picture.viewOf("difference"),
    start: (picture.slice * picture.height + pixel.y) * picture.width + pixel.x,
    count: 1,
  }));

  // The place comes from the answer too, so that a value never stands beside another pixel's place.
  const readout = $derived.by(() => {
    const { answer } = element;
    const { fields, stride } = picture.layout;
    if (answer?.result.bytes.length !== stride) return undefined;
    const { start } = answer.query;
    const { side } = shown;
    const chosen = fields.length > MOST_FIELDS_SHOWN ? picture.fields.map((field) => fields[field]!) : fields;
    return {
      place: `x ${start % picture.width}, y ${Math.floor(start / picture.width) % picture.height}`,
      values: chosen.map((field) => ({
        name: `${side === "difference" ? "Δ" : ""}${field.name}`,
        text: formatSide(readSide(answer.result, field.offset, field, side), field, side),
      })),
    };
  });
</script>

{#if readout}
  <output class="mono" class:raised={isRaised} aria-live="off" aria-label="Pixel of {shown.buffer.name}">
    <span class="muted">{readout.place}</span>
    <span class="values">
      {#each readout.values as { name, text }, at (at)}
        <span class="value">
          {#if name}<span class="muted">{name}</span>&nbsp;{/if}{text}
        </span>
      {/each}
    </span>
  </output>
{/if}

<style>
  output {
    position: absolute;
    bottom: var(--space-2);
    left: var(--space-2);
    display: flex;
    flex-wrap: wrap;
    gap: 0 var(--space-3);
    max-width: calc(100% - 2 * var(--space-2));
    padding: 2px var(--space-2);
    border: 1px solid var(--border);
    border-radius: var(--radius);
    background: var(--surface-raised);
    font-size: var(--text-small);
    pointer-events: none;
  }

  .raised {
    top: var(--space-2);
    bottom: auto;
  }

  /* One line would fit some values here and not others, and jump between them. */
  @container pane (width < 300px) {
    output {
      flex-direction: column;
    }
  }

  .values {
    display: flex;
    flex-wrap: wrap;
    gap: 0 1ch;
  }

  .value {
    white-space: nowrap;
  }
</style>
