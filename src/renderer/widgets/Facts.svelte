<!-- Names and their values, in two columns. A fact with no value is left out. -->
<script lang="ts">
  interface Props {
    facts: Readonly<Record<string, string | undefined>>;
    /** A sentence for each name, which is its tooltip unless it is spelled out. */
    notes: Readonly<Record<string, string>>;
    isSpelledOut: boolean;
  }

  const { facts, notes, isSpelledOut }: Props = $props();
</script>

<dl>
  {#each Object.entries(facts).filter(([, value]) => value !== undefined) as [name, value] (name)}
    <dt class:muted={!isSpelledOut} class:explained={!isSpelledOut} title={notes[name]}>{name}</dt>
    <dd>{value}</dd>
    {#if isSpelledOut}<dd class="note muted">{notes[name]}</dd>{/if}
  {/each}
</dl>

<style>
  dl {
    display: grid;
    grid-template-columns: auto 1fr;
    gap: 1px var(--space-3);
  }

  dd {
    text-align: right;
    overflow-wrap: anywhere;
  }

  .note {
    grid-column: 1 / -1;
    margin-bottom: var(--space-2);
    font-size: var(--text-small);
    text-align: left;
  }
</style>
