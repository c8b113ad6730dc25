<!-- A driver's chief statistics, under its own names. -->
<script lang="ts">
  import { chiefStatistics } from "../../charts/lane-wording.ts";
  import type { DriverReport } from "../../protocol/analysis.ts";
  import { formatCount } from "../../protocol/format.ts";

  const { driver }: { driver: DriverReport } = $props();
</script>

<dl aria-label="Statistics from {driver.name}">
  {#each chiefStatistics(driver) as [name, value] (name)}
    <div>
      <dt class="muted">{name}</dt>
      <dd>{formatCount(value)}</dd>
    </div>
  {/each}
</dl>

<style>
  dl {
    display: flex;
    flex-wrap: wrap;
    gap: 0 var(--space-3);
    font-size: var(--text-small);
  }

  div {
    display: flex;
    gap: var(--space-1);
    white-space: nowrap;
  }
</style>
