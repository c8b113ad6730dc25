<script lang="ts">
  import ArrowDownToDot from "@lucide/svelte/icons/arrow-down-to-dot";
  import ArrowUpFromDot from "@lucide/svelte/icons/arrow-up-from-dot";
  import FastForward from "@lucide/svelte/icons/fast-forward";
  import Move from "@lucide/svelte/icons/move";
  import Pause from "@lucide/svelte/icons/pause";
  import RedoDot from "@lucide/svelte/icons/redo-dot";
  import Rewind from "@lucide/svelte/icons/rewind";
  import RotateCcw from "@lucide/svelte/icons/rotate-ccw";
  import UndoDot from "@lucide/svelte/icons/undo-dot";
  import X from "@lucide/svelte/icons/x";
  import type { DebugSession, DebugStop } from "../../protocol/debug.ts";
  import CommandButton from "../controls/CommandButton.svelte";
  import { debug } from "../state/debug/debugger.svelte.ts";
  import Menu from "../widgets/Menu.svelte";
  import NumberField from "../widgets/NumberField.svelte";
  import Toolbar from "../widgets/Toolbar.svelte";
  import type { MenuItem } from "../widgets/types.ts";
  import { describeInvocation, neighboursOf } from "./grid.ts";
  import RunField from "./RunField.svelte";

  const { session, stop }: { session: DebugSession; stop: DebugStop } = $props();

  const count = $derived(session.threads.reduce((product, size) => product * size, 1));
  const neighbours: MenuItem[] = $derived(
    neighboursOf(session, stop).map(({ label, invocation }) => ({
      label,
      detail: String(invocation),
      run: () => debug.switchTo(invocation),
    })),
  );
</script>

<Toolbar label="Debugger">
  <div role="group" aria-label="Forwards">
    <CommandButton id="debug-continue" variant="quiet" icon={FastForward} />
    <CommandButton id="debug-over" variant="quiet" icon={RedoDot} />
    <CommandButton id="debug-into" variant="quiet" icon={ArrowDownToDot} />
    <CommandButton id="debug-out" variant="quiet" icon={ArrowUpFromDot} />
  </div>
  <div role="group" aria-label="Backwards">
    <span class="muted">Back</span>
    <CommandButton id="debug-continue-back" variant="quiet" icon={Rewind} />
    <CommandButton id="debug-over-back" variant="quiet" icon={UndoDot} />
    <CommandButton id="debug-into-back" variant="quiet" icon={ArrowDownToDot} />
    <CommandButton id="debug-out-back" variant="quiet" icon={ArrowUpFromDot} />
  </div>
  <div>
    <CommandButton id="debug-pause" variant="quiet" icon={Pause} />
    <CommandButton id="debug-restart" variant="quiet" icon={RotateCcw} />
  </div>
  <span class="muted">Invocation</span>
  <NumberField
    label="Invocation"
    integer
    min={0}
    max={count - 1}
    value={stop.invocation}
    onchange={(invocation) => debug.switchTo(invocation)}
  />
  <Menu label="Switch to a neighbour" icon={Move} groups={[neighbours]} disabled={neighbours.length === 0} />
  <RunField runs={session.runs} onchange={() => debug.start()} />
  <span class="where muted truncate">{describeInvocation(session, stop)}</span>
  <CommandButton id="debug-close" variant="quiet" icon={X} />
</Toolbar>

<style>
  div {
    display: flex;
    align-items: center;
    padding-right: var(--space-2);
    border-right: 1px solid var(--border);
  }

  div span {
    padding-right: var(--space-1);
  }

  .where {
    flex: 1 1 0;
  }
</style>
