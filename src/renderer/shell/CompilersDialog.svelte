<!-- Which of the optional compilers the engine found, and how to get the others. -->
<script lang="ts">
  import type { ToolName } from "../../protocol/source.ts";
  import { engine } from "../connection/engine.ts";
  import { diagnosticsOf } from "../connection/failures.ts";
  import Dialog from "../widgets/Dialog.svelte";
  import ToneIcon from "../widgets/ToneIcon.svelte";

  const { onclose }: { onclose: () => void } = $props();

  const LANGUAGES: Record<ToolName, string> = { clang: "C", rustc: "Rust", glslang: "GLSL" };
</script>

{#snippet row(isFound: boolean, language: string, text: string)}
  <ToneIcon tone={isFound ? "good" : "warning"} />
  <span>{language}</span>
  <p class="muted">{text}</p>
{/snippet}

<Dialog title="Compilers" width="560px" {onclose}>
  <div>
    {@render row(true, "WAT", "Built in")}
    {@render row(true, "AssemblyScript", "Built in")}
    {#await engine.listTools() then tools}
      {#each tools as status (status.tool)}
        {@const lines = status.found ? [status.version, status.path] : [status.message, status.help]}
        {@render row(status.found, LANGUAGES[status.tool], lines.join("\n"))}
      {/each}
    {:catch error}
      {@render row(false, "Others", diagnosticsOf(error)[0]?.message ?? "")}
    {/await}
  </div>
</Dialog>

<style>
  div {
    display: grid;
    grid-template-columns: auto 100px 1fr;
    gap: var(--space-2);
  }

  div > :global(svg) {
    margin-top: 2px;
  }

  p {
    white-space: pre-wrap;
    overflow-wrap: anywhere;
  }
</style>
