<script lang="ts">
  import { commands } from "../state/commands.svelte.ts";
  import Button from "../widgets/Button.svelte";
  import type { Icon } from "../widgets/types.ts";

  const { id, text, hint, icon }: { id: string; text: string; hint: string; icon: Icon } = $props();
</script>

<Button
  {icon}
  label={hint}
  key={commands.get(id)?.key}
  disabled={!commands.canRun(id)}
  onclick={() => commands.run(id)}
>
  {text}
</Button>
