<!-- Starts an experiment from a language and a starting point. It runs at once, and has no home until it is saved. -->
<script lang="ts">
  import ChartSpline from "@lucide/svelte/icons/chart-spline";
  import Image from "@lucide/svelte/icons/image";
  import Orbit from "@lucide/svelte/icons/orbit";
  import Sigma from "@lucide/svelte/icons/sigma";
  import { LANGUAGE_NAMES } from "../../../protocol/source.ts";
  import { STARTER_LANGUAGES, STARTING_POINTS } from "../../../protocol/starters.ts";
  import type { MissingCompiler, StarterLanguage, StartingPoint } from "../../../protocol/starters.ts";
  import { openNew } from "../../actions/opening.ts";
  import { engine } from "../../connection/engine.ts";
  import { notices } from "../../state/notices.svelte.ts";
  import { preferences } from "../../state/preferences.svelte.ts";
  import Dialog from "../../widgets/Dialog.svelte";
  import Segmented from "../../widgets/Segmented.svelte";
  import ToneIcon from "../../widgets/ToneIcon.svelte";
  import type { Icon } from "../../widgets/types.ts";

  const { onclose }: { onclose: () => void } = $props();

  const ICONS: Record<StartingPoint, Icon> = {
    map: ChartSpline,
    filter: Image,
    reduce: Sigma,
    simulate: Orbit,
  };
  const starts = Object.keys(STARTING_POINTS) as StartingPoint[];

  let missing: Partial<Record<StarterLanguage, MissingCompiler>> | undefined = $state.raw();
  // If the search fails, a run will still say what it lacks.
  engine.missingCompilers().then(
    (found) => (missing = found),
    () => (missing = {}),
  );

  const { language } = $derived(preferences.current);
  const lack = $derived(missing?.[language]);
  const languages = $derived(
    STARTER_LANGUAGES.map((value) => ({
      value,
      label: LANGUAGE_NAMES[value],
      warning: missing?.[value] && "Its compiler is missing",
    })),
  );

  function choose(start: StartingPoint): void {
    openNew(start, language).catch(notices.error);
    onclose();
  }
</script>

<Dialog title="New experiment" width="600px" {onclose}>
  <div class="form" aria-busy={!missing}>
    <h3 class="heading">Language</h3>
    <Segmented
      label="Language"
      options={languages}
      value={language}
      onchange={(chosen) => preferences.change({ language: chosen })}
    />
    <h3 class="heading">Start from</h3>
    <ul>
      {#each starts as start (start)}
        {@const Glyph = ICONS[start]}
        <li>
          <button type="button" onclick={() => choose(start)}>
            <Glyph size={20} strokeWidth={1.5} />
            <b>{STARTING_POINTS[start].title}</b>
            <span class="muted">{STARTING_POINTS[start].description}</span>
          </button>
        </li>
      {/each}
    </ul>
    <div class="note" role="status">
      {#if lack}
        <ToneIcon tone="warning" />
        <p>
          It will not run yet: {lack.message}.<br />
          <span class="muted">help: {lack.help}</span>
        </p>
      {:else}
        <p class="muted">It runs at once. Save it when you like: until then it is kept as a draft.</p>
      {/if}
    </div>
  </div>
</Dialog>

<style>
  .form {
    display: grid;
    gap: var(--space-2);
  }

  h3:not(:first-child) {
    margin-top: var(--space-2);
  }

  ul {
    display: grid;
    grid-template-columns: 1fr 1fr;
    gap: var(--space-2);
  }

  button {
    display: grid;
    grid-template: auto 1fr / auto 1fr;
    gap: 2px var(--space-3);
    width: 100%;
    height: 100%;
    padding: var(--space-3);
    border: 1px solid var(--border);
    border-radius: 7px;
    background: var(--surface);
  }

  button:hover {
    border-color: var(--accent);
  }

  button > :global(svg) {
    grid-row: span 2;
    color: var(--accent);
  }

  b {
    font-weight: 600;
  }

  .note {
    display: flex;
    gap: var(--space-2);
    margin-top: var(--space-1);
    overflow-wrap: anywhere;
  }

  .note > :global(svg) {
    margin-top: 2px;
  }
</style>
