<!--
  Controls that several panels share and that, unlike widgets, use the window's state.
  This one is a button for a command, with the command's title and key as its tooltip.
-->
<script lang="ts">
  import type { ComponentProps } from "svelte";
  import { commands } from "../state/commands.svelte.ts";
  import Button from "../widgets/Button.svelte";

  const { id, ...rest }: ComponentProps<typeof Button> & { id: string } = $props();

  const command = $derived(commands.get(id));
</script>

<Button
  label={command?.title}
  key={command?.key}
  disabled={!commands.canRun(id)}
  onclick={() => commands.run(id)}
  {...rest}
/>
