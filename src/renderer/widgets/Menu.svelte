<!-- A button that opens a list of actions. `groups` are separated by lines. -->
<script lang="ts">
  import { DropdownMenu } from "bits-ui";
  import type { Snippet } from "svelte";
  import Button from "./Button.svelte";
  import { formatKey } from "./keys.ts";
  import type { Icon, MenuItem } from "./types.ts";

  interface Props {
    label: string;
    groups: readonly (readonly MenuItem[])[];
    icon?: Icon;
    variant?: "default" | "quiet";
    disabled?: boolean;
    children?: Snippet;
  }

  const { label, groups, icon, variant = "quiet", disabled, children }: Props = $props();
</script>

<DropdownMenu.Root>
  <DropdownMenu.Trigger {disabled}>
    {#snippet child({ props })}<Button {...props} {label} {icon} {variant} {children} />{/snippet}
  </DropdownMenu.Trigger>
  <DropdownMenu.Portal>
    <DropdownMenu.Content
      class="menu"
      aria-label={label}
      align="start"
      sideOffset={4}
      collisionPadding={8}
      preventScroll={false}
    >
      {#each groups.filter((group) => group.length > 0) as group, index (index)}
        {#if index > 0}<DropdownMenu.Separator />{/if}
        {#each group as item, position (position)}
          <DropdownMenu.Item disabled={item.disabled} onSelect={() => item.run()}>
            <span class="truncate">{item.label}</span>
            <span class="truncate muted">{item.key ? formatKey(item.key) : item.detail}</span>
          </DropdownMenu.Item>
        {/each}
      {/each}
    </DropdownMenu.Content>
  </DropdownMenu.Portal>
</DropdownMenu.Root>

<style>
  :global {
    .menu {
      z-index: 30;
      min-width: 180px;
      max-width: 420px;
      max-height: var(--bits-floating-available-height);
      padding: var(--space-1);
      overflow: auto;
      border-radius: var(--radius-large);
      outline: 0;
      background: var(--surface-raised);
      box-shadow: var(--shadow);
    }

    .menu [role="menuitem"] {
      display: flex;
      gap: var(--space-5);
      align-items: center;
      justify-content: space-between;
      height: 26px;
      padding: 0 var(--space-2);
      border-radius: var(--radius);
      outline: 0;
      cursor: default;
    }

    .menu [data-highlighted] {
      background: var(--surface-active);
    }

    .menu [data-disabled] {
      opacity: 0.45;
    }

    .menu [data-dropdown-menu-separator] {
      height: 1px;
      margin: var(--space-1) 0;
      background: var(--border-strong);
      opacity: 0.6;
    }
  }
</style>
