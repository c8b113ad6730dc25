<!-- Which lane of one warp touches which word, or takes which way at a branch. Each cell holds its lane's number. -->
<script lang="ts">
  import type { LaneRow } from "../../charts/lane-rows.ts";
  import { describePicture, type PicturedWord, pictureOf } from "../../charts/lane-wording.ts";
  import { formatCount } from "../../protocol/format.ts";
  import { layout } from "../state/layout.svelte.ts";

  const { row }: { row: LaneRow } = $props();

  /** More words than this in one bank would not fit the panel until it is maximised. */
  const SHORT_STACK = 5;
  const SERIES = 8;

  const columns = $derived("site" in row ? pictureOf(row.site.example, row.space) : []);
  const tallest = $derived(layout.maximised === "dock" ? Infinity : SHORT_STACK);
  const caption = $derived.by(() => {
    if ("site" in row) {
      const key = row.space === "buffer" ? "Each strip is a sector." : "Each column is a bank.";
      return `${describePicture(row.site.example, row.space)} ${key} Numbers are lanes.`;
    }
    if (!row.branch.example) return "All the lanes of a warp always go the same way here.";
    return "The lanes of one warp, marked by the way that each goes. The ways run one after another.";
  });
</script>

{#snippet word({ offset, lanes }: PicturedWord, isQueued: boolean = false)}
  <span
    class="cell"
    class:used={lanes.length > 0}
    class:queued={isQueued}
    class:shared={lanes.length > 1}
    title="Byte {formatCount(offset)}: {lanes.length === 0
      ? 'moved but not used'
      : `lane ${lanes.join(', ')}`}"
  >
    {lanes[0]}
  </span>
{/snippet}

<!-- svelte-ignore a11y_no_noninteractive_tabindex -->
<figure tabindex="0" aria-label="Lanes at line {row.line}">
  <figcaption><b>Line {row.line}, {row.subject}.</b> <span class="muted">{caption}</span></figcaption>
  {#if "branch" in row}
    <div class="lanes" role="img" aria-label={caption}>
      {#each row.branch.example ?? [] as way, lane (lane)}
        <div class="bank">
          <span
            class="cell"
            class:used={way !== null}
            style:--tint="var(--series-{(((way ?? 0) + 1) % SERIES) + 1})"
            style:margin-top="{Math.min(way ?? 0, SHORT_STACK) * 18}px"
            title="Lane {lane}: {way === null ? 'idle' : `way ${way + 1}`}"
          >
            {way === null ? "" : lane}
          </span>
        </div>
      {/each}
    </div>
  {:else if row.space === "buffer"}
    <div class="sectors" role="img" aria-label={caption}>
      {#each columns as words (words[0]!.offset)}
        <div class="sector">
          {#each words as each (each.offset)}{@render word(each)}{/each}
        </div>
      {/each}
    </div>
  {:else}
    <div class="lanes" role="img" aria-label={caption}>
      {#each columns as words, bank (bank)}
        <div class="bank">
          <span class="label muted">{bank % 4 === 0 ? bank : ""}</span>
          {#each words.slice(0, tallest) as each, depth (each.offset)}
            {@render word(each, depth > 0)}
          {:else}
            <span class="cell"></span>
          {/each}
          {#if words.length > tallest}<span class="label">+{words.length - tallest}</span>{/if}
        </div>
      {/each}
    </div>
  {/if}
</figure>

<style>
  figure {
    display: flex;
    flex: 1;
    flex-direction: column;
    gap: var(--space-2);
    min-height: 0;
    margin: 0;
    padding: var(--space-2) var(--space-3);
    overflow: auto;
  }

  b {
    font-weight: 550;
  }

  .sectors {
    display: grid;
    grid-template-columns: repeat(auto-fill, 112px);
    gap: 3px var(--space-2);
  }

  .sector {
    display: grid;
    grid-template-columns: repeat(8, 1fr);
    gap: 1px;
  }

  .lanes {
    display: grid;
    grid-template-columns: repeat(32, minmax(10px, 24px));
    gap: 1px;
  }

  .bank {
    display: flex;
    flex-direction: column;
    gap: 1px;
    min-width: 0;
  }

  .cell,
  .label {
    display: flex;
    justify-content: center;
    min-width: 0;
    height: 14px;
    font-size: 9px;
    line-height: 14px;
    letter-spacing: -0.04em;
  }

  .cell {
    --tint: var(--series-2);
    border-radius: 2px;
    background: var(--surface-active);
  }

  .queued {
    --tint: var(--series-1);
  }

  .used {
    background: color-mix(in srgb, var(--tint) 38%, var(--surface));
  }

  .shared {
    box-shadow: inset 0 0 0 1px var(--tint);
  }
</style>
