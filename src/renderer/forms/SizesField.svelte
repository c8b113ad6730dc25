<!-- Threads, a workgroup or a shape: one count, or several joined by ×. -->
<script lang="ts">
  import TextField from "../widgets/TextField.svelte";
  import { parseSizes } from "./scalars.ts";

  interface Props {
    label: string;
    sizes: readonly number[] | undefined;
    most: number;
    /** What an empty field stands for. Without it the field must be filled. */
    placeholder?: string;
    disabled?: boolean;
    onchange: (sizes: number[] | undefined) => void;
  }

  const { sizes, most, placeholder, onchange, ...rest }: Props = $props();

  function validate(text: string): string | undefined {
    if (placeholder && text.trim() === "") return undefined;
    const count = parseSizes(text)?.length;
    if (count === undefined) return "Enter whole numbers above 0, such as 4096, 2^20 or 640 x 480.";
    return count > most ? `Enter at most ${most} sizes.` : undefined;
  }
</script>

<TextField
  {...rest}
  {placeholder}
  {validate}
  value={sizes?.join(" × ") ?? ""}
  onchange={(text) => onchange(parseSizes(text))}
/>
