<script lang="ts">
  import { describeProgress } from "../../protocol/progress.ts";
  import { runner } from "../state/runner.svelte.ts";
  import Button from "../widgets/Button.svelte";
  import ProgressBar from "../widgets/ProgressBar.svelte";

  const { label, fraction }: { label?: string; fraction?: number } = $props();
</script>

<Button onclick={() => runner.stop()}>Cancel</Button>
<ProgressBar label="Progress" width="72px" fraction={fraction ?? runner.progress?.fraction} />
<span class="muted truncate">{label ?? (runner.progress && describeProgress(runner.progress))}</span>

<style>
  span {
    flex: 1 1 0;
  }
</style>
