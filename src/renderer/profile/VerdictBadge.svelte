<script lang="ts">
  import type { Verdict } from "../../protocol/profile.ts";
  import Badge from "../widgets/Badge.svelte";
  import type { Tone } from "../widgets/types.ts";

  const TONES: Record<Verdict, Tone> = {
    faster: "good",
    slower: "error",
    same: "neutral",
    unclear: "warning",
  };

  const { verdict }: { verdict: Verdict } = $props();
</script>

<Badge tone={TONES[verdict]}>{verdict}</Badge>
