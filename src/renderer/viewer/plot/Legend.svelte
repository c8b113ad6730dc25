<!-- The series that a plot could draw. Each is a switch. -->
<script lang="ts">
  interface Props {
    /** A series that is drawn has a colour. */
    series: readonly { readonly field: number; readonly name: string; readonly colour?: string }[];
    isFull: boolean;
    ontoggle: (field: number) => void;
  }

  const { series, isFull, ontoggle }: Props = $props();

  const drawn = $derived(series.filter(({ colour }) => colour).length);
</script>

<div role="group" aria-label="Series">
  {#each series as { field, name, colour } (field)}
    <button
      type="button"
      aria-pressed={colour !== undefined}
      title={colour ? `Hide ${name}` : isFull ? "Hide another series first" : `Show ${name}`}
      disabled={colour ? drawn === 1 : isFull}
      onclick={() => ontoggle(field)}
    >
      <i style:background={colour} style:border-color={colour}></i><span class="truncate">{name}</span>
    </button>
  {/each}
</div>

<style>
  div {
    display: flex;
    flex: none;
    flex-wrap: wrap;
    justify-content: center;
    max-height: calc(2.5 * var(--control-height));
    padding: var(--space-1) var(--space-3) 0;
    overflow: auto;
  }

  button {
    display: flex;
    gap: 6px;
    align-items: center;
    max-width: 180px;
    height: var(--control-height);
    padding: 0 var(--space-2);
    border-radius: var(--radius);
    color: var(--text-muted);
    font-size: var(--text-small);
  }

  button:hover:enabled {
    background: var(--surface-hover);
  }

  [aria-pressed="true"] {
    color: var(--text);
  }

  i {
    flex: none;
    width: 9px;
    height: 9px;
    border: 1px solid var(--text-muted);
    border-radius: 2px;
  }
</style>
