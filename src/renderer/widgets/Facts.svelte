<!-- Names and their values, in two columns. A fact with no value is left out. -->
<script lang="ts">
  const { facts }: { facts: Readonly<Record<string, string | undefined>> } = $props();
</script>

<dl>
  {#each Object.entries(facts).filter(([, value]) => value !== undefined) as [name, value] (name)}
    <dt class="muted">{name}</dt>
    <dd>{value}</dd>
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
</style>
