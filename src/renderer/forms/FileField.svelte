<script lang="ts">
  import FolderOpen from "@lucide/svelte/icons/folder-open";
  import { notices } from "../state/notices.svelte.ts";
  import Button from "../widgets/Button.svelte";
  import TextField from "../widgets/TextField.svelte";

  interface Props {
    label: string;
    value: string;
    onchange: (name: string) => void;
    onbrowse: () => Promise<void>;
  }

  const { onbrowse, ...field }: Props = $props();
</script>

<TextField {...field} validate={(text) => (text ? undefined : "Enter a file's path.")} />
<Button
  icon={FolderOpen}
  label="Browse for the {field.label.toLowerCase()}"
  onclick={() => onbrowse().catch(notices.error)}
/>
