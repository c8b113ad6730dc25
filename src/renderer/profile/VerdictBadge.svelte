<script lang="ts">
  import { describeRatio, describeVerdict } from "../../charts/wording.ts";
  import type { Comparison, Verdict } from "../../protocol/profile.ts";
  import Badge from "../widgets/Badge.svelte";
  import type { Tone } from "../widgets/types.ts";

  const TONES: Record<Verdict, Tone> = {
    faster: "good",
    slower: "error",
    same: "neutral",
    unclear: "warning",
  };

  const { comparison }: { comparison: Comparison } = $props();
</script>

<Badge tone={TONES[comparison.verdict]} title={describeRatio(comparison)}>
  {describeVerdict(comparison)}
</Badge>
