<script lang="ts">
  interface Props {
    label: string;
    checked: boolean;
    onchange?: (checked: boolean) => void;
    title?: string;
    disabled?: boolean;
  }

  let { label, checked = $bindable(), onchange, title, disabled }: Props = $props();

  function set(next: boolean): void {
    if (onchange) onchange(next);
    else checked = next;
  }
</script>

<label {title}><input type="checkbox" {disabled} bind:checked={() => checked, set} />{label}</label>

<style>
  label {
    display: inline-flex;
    flex: none;
    gap: 6px;
    align-items: center;
    height: var(--control-height);
    white-space: nowrap;
  }

  input {
    margin: 0;
    outline-offset: 1px;
  }
</style>
