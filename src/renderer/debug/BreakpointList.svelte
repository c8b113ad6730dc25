<script lang="ts">
  import X from "@lucide/svelte/icons/x";
  import { describePlace } from "../connection/place.ts";
  import { breakpoints } from "../state/debug/breakpoints.svelte.ts";
  import { debug } from "../state/debug/debugger.svelte.ts";
  import Button from "../widgets/Button.svelte";
  import TextField from "../widgets/TextField.svelte";
</script>

<h2 class="heading">Breakpoints</h2>
{#if breakpoints.all.length === 0}
  <p class="muted">Click to the left of a line's number, or press F9 in the editor.</p>
{:else}
  <ul aria-label="Breakpoints">
    {#each breakpoints.all as breakpoint (`${breakpoint.line} ${breakpoint.file}`)}
      {@const place = describePlace(breakpoint)}
      <li>
        <button type="button" class="link truncate" onclick={() => debug.reveal(breakpoint)}>{place}</button>
        <TextField
          label="Condition at {place}"
          placeholder="always"
          mono
          width="100%"
          value={breakpoint.condition ?? ""}
          onchange={(text) => breakpoints.setCondition(breakpoint, text)}
        />
        <Button
          variant="quiet"
          icon={X}
          label="Remove the breakpoint at {place}"
          onclick={() => breakpoints.toggle(breakpoint.file, breakpoint.line)}
        />
      </li>
    {/each}
  </ul>
{/if}

<style>
  p {
    padding: 0 var(--space-3) var(--space-2);
  }

  li {
    display: grid;
    grid-template-columns: fit-content(45%) minmax(0, 1fr) auto;
    gap: var(--space-2);
    align-items: center;
    padding: 2px var(--space-1) 2px var(--space-3);
  }
</style>
