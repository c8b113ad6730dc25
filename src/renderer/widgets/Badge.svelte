<script lang="ts">
  import type { Snippet } from "svelte";
  import type { Tone } from "./types.ts";

  const { tone = "neutral", title, children }: { tone?: Tone; title?: string; children: Snippet } = $props();
</script>

<span
  {title}
  style:color={tone === "neutral" ? undefined : `var(--${tone})`}
  style:background={tone === "neutral" ? undefined : `var(--${tone}-soft)`}
>
  {@render children()}
</span>

<style>
  span {
    display: inline-block;
    flex: none;
    padding: 0 6px;
    border-radius: 4px;
    background: var(--surface-active);
    color: var(--text-muted);
    font-size: var(--text-small);
    font-weight: 500;
    line-height: 17px;
    white-space: nowrap;
  }
</style>
