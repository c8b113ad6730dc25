<script lang="ts">
  import { layout } from "../state/layout.svelte.ts";
  import ToneIcon from "../widgets/ToneIcon.svelte";
  import type { Row } from "./tables.ts";

  const { sections }: { sections: readonly { readonly title: string; readonly rows: readonly Row[] }[] } =
    $props();

  const WORD_BREAKS = /(?<=[a-z])(?=[A-Z])|(?<=_)/;
</script>

<table class="data-table">
  <thead>
    <tr><th>Name</th><th>The device has</th><th>The kernel needs</th></tr>
  </thead>
  {#each sections as { title, rows } (title)}
    <tbody aria-label={title}>
      <tr><th class="heading" colspan="3" scope="rowgroup">{title}</th></tr>
      {#each rows as { name, value, note, isAbsent, need }, index (index)}
        <tr class:muted={isAbsent}>
          <th scope="row">
            <span class:explained={note && !layout.isSpelledOut} title={note}>
              {#each name.split(WORD_BREAKS) as word, at (at)}{word}<wbr />{/each}
            </span>
            {#if note && layout.isSpelledOut}<p class="muted">{note}</p>{/if}
          </th>
          <td colspan={need ? 1 : 2}>{value}</td>
          {#if need}<td>
              <span class="need"><ToneIcon tone={need.met ? "good" : "error"} />{need.text}</span>
            </td>{/if}
        </tr>
      {/each}
    </tbody>
  {/each}
</table>

<style>
  table {
    table-layout: fixed;
  }

  thead th:first-child {
    width: 44%;
  }

  thead th:nth-child(2) {
    width: 18%;
  }

  .data-table .heading {
    background: var(--surface-chrome);
    font-weight: 600;
  }

  .data-table th:has(p) {
    padding-block: var(--space-1);
  }

  p {
    font-size: var(--text-small);
  }

  .need {
    display: flex;
    gap: 6px;
    align-items: center;
  }
</style>
