<!-- Chooses a variable and a line, whose value in every invocation the viewer then shows as a buffer. -->
<script lang="ts">
  import Grid3x3 from "@lucide/svelte/icons/grid-3x3";
  import type { WatchRequest } from "../../protocol/debug.ts";
  import { formatCount, formatPlural } from "../../protocol/format.ts";
  import { baseName } from "../connection/paths.ts";
  import ProblemList from "../controls/ProblemList.svelte";
  import { debug } from "../state/debug/debugger.svelte.ts";
  import { isCurrent, searches } from "../state/debug/searches.svelte.ts";
  import { workbench } from "../state/workbench.svelte.ts";
  import Button from "../widgets/Button.svelte";
  import EmptyState from "../widgets/EmptyState.svelte";
  import { formatKey } from "../widgets/keys.ts";
  import NumberField from "../widgets/NumberField.svelte";
  import Segmented from "../widgets/Segmented.svelte";
  import TextField from "../widgets/TextField.svelte";
  import Toolbar from "../widgets/Toolbar.svelte";
  import RunField from "./RunField.svelte";

  const MOMENTS = [
    { value: "before", label: "Before" },
    { value: "after", label: "After" },
  ] as const;

  const { gridRequest: request, grid } = $derived(searches);
  const { problems, isWorking } = $derived(searches.gridAttempt);

  function change(keys: Partial<WatchRequest> = {}): void {
    if (request) void searches.watch({ ...request, ...keys });
  }
</script>

{#if request}
  <Toolbar label="Watch across the grid">
    <TextField
      label="Expression"
      mono
      width="180px"
      value={request.expression}
      onchange={(expression) => change({ expression })}
    />
    <Segmented
      label="When"
      options={MOMENTS}
      value={request.when ?? "after"}
      onchange={(when) => change({ when })}
    />
    <span class="muted">{request.file ? baseName(request.file) : ""} line</span>
    <NumberField
      label="Line"
      integer
      min={1}
      width="56px"
      value={request.line}
      onchange={(line) => change({ line })}
    />
    <span class="muted" title="A line in a loop runs many times in each invocation.">Pass</span>
    <NumberField
      label="Pass through the line"
      integer
      min={1}
      width="56px"
      placeholder="last"
      value={request.pass === undefined ? undefined : request.pass + 1}
      onchange={(pass) => change({ pass: pass - 1 })}
      onclear={() => change({ pass: undefined })}
    />
    <RunField
      runs={workbench.project.steps[request.step]?.runs ?? 1}
      onchange={() => change({ iteration: debug.iteration })}
    />
  </Toolbar>
  <ProblemList {problems} />
  <p role="status">
    {#if isWorking}
      Running every invocation on the CPU…
    {:else if grid && isCurrent(grid)}
      {@const { buffer, line, absent } = grid}
      <button type="button" class="link" onclick={() => workbench.inspect(buffer.name)}>The viewer</button>
      has <code>{request.expression}</code>
      {request.when ?? "after"} line {line}, for each of {formatPlural(buffer.length, "invocation")}.
      {#if absent > 0}{formatCount(absent)} had no value there, which shows as NaN.{/if}
    {:else if problems.length === 0}
      <Button onclick={() => change()}>Watch again</Button>
    {/if}
  </p>
{:else}
  <EmptyState
    icon={Grid3x3}
    title="See a variable in every invocation"
    hint="Put the cursor on a variable and press {formatKey(
      'Alt+Shift+W',
    )}, or use the button beside one in the debugger. Its values show as a table, an image or a plot."
  />
{/if}

<style>
  p {
    padding: var(--space-2) var(--space-3);
  }
</style>
