<!--
  The Device panel: a device's limits and features, searchable, beside what the selected step needs of them.
-->
<script lang="ts" module>
  import type { Topic } from "./tables.ts";

  // Module state, so that the topic and the search survive while the panel is hidden.
  const view: { topic: Topic | "All"; search: string } = $state({ topic: "All", search: "" });
</script>

<script lang="ts">
  import Cpu from "@lucide/svelte/icons/cpu";
  import Search from "@lucide/svelte/icons/search";
  import Stethoscope from "@lucide/svelte/icons/stethoscope";
  import CommandButton from "../controls/CommandButton.svelte";
  import { layout } from "../state/layout.svelte.ts";
  import { runner } from "../state/runner.svelte.ts";
  import { workbench } from "../state/workbench.svelte.ts";
  import EmptyState from "../widgets/EmptyState.svelte";
  import Facts from "../widgets/Facts.svelte";
  import { scrollable } from "../widgets/scrollable.ts";
  import Segmented from "../widgets/Segmented.svelte";
  import TextField from "../widgets/TextField.svelte";
  import Toolbar from "../widgets/Toolbar.svelte";
  import DeviceTable from "./DeviceTable.svelte";
  import { ABOUT_NOTES } from "./notes.ts";
  import { matches, tabulate, TOPICS } from "./tables.ts";

  const OPTIONS = (["All", ...TOPICS] as const).map((value) => ({ value, label: value }));

  const { device } = $derived(workbench);
  const stepIndex = $derived(workbench.step?.index ?? 0);
  /** A kernel is compiled for its device, so another device's run says nothing about this one. */
  const step = $derived(
    runner.result?.device.index === device?.index ? runner.result?.steps[stepIndex] : undefined,
  );
  const tables = $derived(device && tabulate(device, step?.needs ?? []));
  const sections = $derived(
    TOPICS.filter((topic) => view.topic === "All" || view.topic === topic)
      .map((topic) => ({
        title: topic === "Kernel" ? `What step ${stepIndex + 1} needs` : topic,
        rows: tables?.[topic].filter((row) => matches(row, view.search)) ?? [],
      }))
      .filter(({ rows }) => rows.length > 0),
  );

  const hex = (id: number): string => `0x${id.toString(16).padStart(4, "0")}`;
</script>

{#if device}
  <div class="panel">
    <Toolbar label="Device">
      <TextField
        label="Search the device"
        placeholder="Search"
        icon={Search}
        width="200px"
        bind:value={view.search}
      />
      <Segmented label="Topic" options={OPTIONS} bind:value={view.topic} />
    </Toolbar>
    <div class="columns">
      <section class="about" aria-label="About the device" {@attach scrollable}>
        <h3>{device.name}</h3>
        <CommandButton id="doctor" icon={Stethoscope}>Check the devices</CommandButton>
        <Facts
          notes={ABOUT_NOTES}
          isSpelledOut={layout.isSpelledOut}
          facts={{
            Type: device.type === "cpu" ? "CPU device" : `${device.type} GPU`,
            Vulkan: device.apiVersion,
            Driver: device.driver.name,
            Version: device.driver.version,
            "Comes with": device.borrowedFrom,
            "Vendor ID": hex(device.vendorId),
            "Device ID": hex(device.deviceId),
          }}
        />
        {#if device.type === "cpu"}<p class="muted">
            It runs on the processor, so its timings say little about a GPU's.
          </p>{/if}
      </section>
      <section aria-label="The device's properties" {@attach scrollable}>
        {#if sections.length > 0}
          <DeviceTable {sections} />
        {:else if view.topic === "Kernel" && !step}
          <EmptyState
            title="No run on this device yet"
            hint="Run the experiment to see what its kernel needs."
          />
        {:else}
          <EmptyState icon={Search} title="Nothing matches" hint="Try fewer words, or the topic All." />
        {/if}
      </section>
    </div>
  </div>
{:else}
  {@const [problem] = workbench.deviceProblems}
  <EmptyState
    icon={Cpu}
    title={problem?.message ?? "No Vulkan device has been found"}
    hint={problem?.help ?? "Install your GPU's Vulkan driver, or Chromium for a CPU device."}
  >
    <CommandButton id="doctor" icon={Stethoscope}>Check the devices</CommandButton>
  </EmptyState>
{/if}

<style>
  .panel {
    display: flex;
    flex-direction: column;
    height: 100%;
  }

  .columns {
    display: grid;
    flex: 1;
    grid-template-columns: clamp(176px, 22%, 260px) minmax(0, 1fr);
    min-height: 0;
  }

  section {
    overflow: auto;
  }

  .about {
    display: flex;
    flex-direction: column;
    gap: var(--space-2);
    padding: var(--space-3);
    border-right: 1px solid var(--border);
  }

  h3 {
    font-weight: 550;
  }
</style>
