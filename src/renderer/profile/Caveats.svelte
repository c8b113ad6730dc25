<!-- Badges that qualify a measurement: a CPU device, wall time, or out of date. -->
<script lang="ts">
  import type { Clock, DeviceIdentity } from "../../protocol/profile.ts";
  import Badge from "../widgets/Badge.svelte";

  const { device, clock, stale }: { device: DeviceIdentity; clock?: Clock; stale: boolean } = $props();
</script>

{#if device.type === "cpu"}
  <Badge title="{device.name} runs Vulkan on the CPU. Its times say little about a GPU's.">CPU device</Badge>
{/if}
{#if clock === "wall"}
  <Badge tone="warning" title="The device gave no usable timestamps, so these times include submission.">
    wall time
  </Badge>
{/if}
{#if stale}<Badge tone="warning" title="A setting, a kernel or a data file has changed since.">
    out of date
  </Badge>{/if}
