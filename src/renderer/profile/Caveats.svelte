<!-- Badges that qualify a measurement: a CPU device, a slow kind of shader, wall time, or out of date. -->
<script lang="ts">
  import type { Clock, DeviceIdentity, ShaderCaveat } from "../../protocol/profile.ts";
  import Badge from "../widgets/Badge.svelte";

  interface Props {
    device: DeviceIdentity;
    clock?: Clock;
    /** One for each step, variant or side that was timed. */
    shaders: readonly (ShaderCaveat | undefined)[];
    stale: boolean;
  }

  const { device, clock, shaders, stale }: Props = $props();
</script>

{#if device.type === "cpu"}
  <Badge title="{device.name} runs Vulkan on the CPU. Its times say little about a GPU's.">CPU device</Badge>
{/if}
{#if shaders.includes("interpreted")}
  <Badge tone="warning" title="An interpreted kernel is many times slower than compiled code.">
    interpreted
  </Badge>
{:else if shaders.includes("pauses")}
  <Badge
    tone="warning"
    title="This driver cuts long loops, so the kernel's time is that of several dispatches."
  >
    pauses
  </Badge>
{/if}
{#if shaders.includes("spilled")}
  <Badge
    tone="warning"
    title="The device's memory was full, so a buffer is in the host's, which can be many times slower."
  >
    spilled
  </Badge>
{/if}
{#if clock === "wall"}
  <Badge tone="warning" title="The device gave no usable timestamps, so these times include submission.">
    wall time
  </Badge>
{/if}
{#if stale}<Badge tone="warning" title="A setting, a kernel or a data file has changed since.">
    out of date
  </Badge>{/if}
