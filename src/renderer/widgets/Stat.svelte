<!-- A headline figure with its caption. -->
<script lang="ts">
  interface Props {
    label: string;
    value: string;
    detail?: string;
    /** A sentence that says what the figure means. */
    note?: string;
  }

  const { label, value, detail, note }: Props = $props();

  const [figure, ...unit] = $derived(/^\d\S* \D+$/.test(value) ? value.split(" ") : [value]);
</script>

<div role="group" aria-label={label} title={note}>
  <div class="small" class:explained={note}>{label}</div>
  <div class="figure">{figure} <span>{unit.join(" ")}</span></div>
  {#if detail}<div class="small">{detail}</div>{/if}
</div>

<style>
  .small {
    color: var(--text-muted);
    font-size: var(--text-small);
  }

  .figure {
    font-size: var(--text-figure);
    font-weight: 550;
    line-height: 1.3;
    white-space: nowrap;
  }

  span {
    color: var(--text-muted);
    font-size: var(--text-normal);
    font-weight: 400;
  }
</style>
