<!-- The selected call's variables, and the expressions that the user watches. -->
<script lang="ts">
  import type { DebugValue, FrameView } from "../../protocol/debug.ts";
  import { engine } from "../connection/engine.ts";
  import { diagnosticsOf } from "../connection/failures.ts";
  import { debug } from "../state/debug/debugger.svelte.ts";
  import TextField from "../widgets/TextField.svelte";
  import ValueRow from "./ValueRow.svelte";

  const { frame, view }: { frame: number; view: FrameView } = $props();

  let watched: readonly DebugValue[] = $state.raw([]);

  function evaluate(name: string): Promise<DebugValue> {
    return engine.debugEvaluate(frame, name).then(
      (value) => ({ ...value, name }),
      (error: unknown) => {
        const text = diagnosticsOf(error)[0]?.message ?? "";
        return { name, type: "", text, missing: "unreadable", children: 0, path: [] };
      },
    );
  }

  $effect(() => {
    let isWanted = true;
    void view;
    void Promise.all(debug.watches.map(evaluate)).then((values) => isWanted && (watched = values));
    return () => void (isWanted = false);
  });

  function add(text: string): void {
    if (text.trim()) debug.watches = [...new Set([...debug.watches, text.trim()])];
  }
</script>

<div class="scopes">
  {#each view.scopes as { name, values }, index (name)}
    <section aria-label={name}>
      <h2 class="heading">{name}</h2>
      <ul>
        {#each values as value (value.path.join("\n"))}
          <ValueRow {value} {frame} {view} canWatch={name !== "Operand stack"} />
        {/each}
      </ul>
    </section>
    {#if index === 0}{@render watches()}{/if}
  {:else}
    {@render watches()}
  {/each}
</div>

{#snippet watches()}
  <section aria-label="Expressions">
    <h2 class="heading">Expressions</h2>
    <ul>
      {#each watched as value (value.name)}
        {@const remove = (): void =>
          void (debug.watches = debug.watches.filter((text) => text !== value.name))}
        <ValueRow {value} {frame} {view} canWatch onremove={remove} />
      {/each}
    </ul>
    <p>
      <TextField
        label="Add an expression"
        placeholder="Add one, such as a[i] * 2"
        mono
        width="100%"
        value=""
        onchange={add}
      />
    </p>
  </section>
{/snippet}

<style>
  .scopes {
    display: grid;
    grid-template-columns: repeat(auto-fit, minmax(300px, 1fr));
    align-items: start;
    padding-bottom: var(--space-2);
  }

  /* The variables keep a column to themselves, and the shorter lists share the other. */
  section:first-child {
    grid-row: span 5;
  }

  p {
    padding: 2px var(--space-3);
  }
</style>
