<script lang="ts">
  import { TYPE_NAMES } from "../../experiment/data/element-type.ts";
  import type { TypeName } from "../../experiment/data/element-type.ts";
  import { DATA_LIMITS } from "../../experiment/data/limits.ts";
  import type { BufferSpec } from "../../experiment/schema.ts";
  import { bufferNames, checkName, renameBuffer, sizeOf } from "../actions/buffer-edits.ts";
  import { workbench } from "../state/workbench.svelte.ts";
  import Disclosure from "../widgets/Disclosure.svelte";
  import Field from "../widgets/Field.svelte";
  import Select from "../widgets/Select.svelte";
  import StructEditor from "../widgets/StructEditor.svelte";
  import TextField from "../widgets/TextField.svelte";
  import type { Option } from "../widgets/types.ts";
  import ExpectationFields from "./ExpectationFields.svelte";
  import InitialDataFields from "./InitialDataFields.svelte";
  import PlacementFields from "./PlacementFields.svelte";
  import SizesField from "./SizesField.svelte";
  import ToleranceFields from "./ToleranceFields.svelte";

  const { name, spec }: { name: string; spec: BufferSpec } = $props();

  type Kind = TypeName | "struct";

  const types: Option<Kind>[] = ([...TYPE_NAMES, "struct"] as const).map((type) => ({
    value: type,
    label: type,
  }));

  const path = $derived(["buffers", name]);
  const kind: Kind = $derived(typeof spec.type === "string" ? spec.type : "struct");
  const sizesItself = $derived(spec.file !== undefined || (spec.init !== undefined && "values" in spec.init));

  /** Changing the type or size drops the edited cells, whose positions would no longer fit. */
  const redefine = (changes: Partial<BufferSpec>): void =>
    workbench.edit(path, { ...spec, ...changes, edits: undefined });

  function chooseType(chosen: Kind): void {
    redefine({ type: chosen === "struct" ? { struct: "float x, y;" } : chosen });
  }
</script>

<div role="group" aria-label="Buffer {name}">
  <Field label="Name">
    <TextField
      label="Buffer name"
      value={name}
      validate={(next) => checkName(next, bufferNames())}
      onchange={(next) => renameBuffer(name, next)}
    />
  </Field>
  <Field label="Type">
    <Select label="Element type" options={types} value={kind} onchange={chooseType} />
  </Field>
  {#if typeof spec.type !== "string"}<StructEditor
      type={spec.type}
      onchange={(type) => redefine({ type })}
    />{/if}
  <Field label="Size" hint="Elements, or rows × columns, or slices × rows × columns">
    <SizesField
      label="Size"
      most={DATA_LIMITS.dimensions}
      sizes={spec.shape ?? (spec.length ? [spec.length] : undefined)}
      placeholder={sizesItself ? "as the data" : undefined}
      onchange={(shape) => redefine(sizeOf(shape))}
    />
  </Field>
  <InitialDataFields {name} {spec} />
  <Disclosure label="Expectation" summary={spec.expect ? "set" : "none"}>
    <ExpectationFields path={[...path, "expect"]} expectation={spec.expect} />
  </Disclosure>
  <Disclosure label="Tolerance for Verify" summary={spec.tolerance ? "set" : "default"}>
    <ToleranceFields label="Verify" path={[...path, "tolerance"]} tolerance={spec.tolerance} />
  </Disclosure>
  <Disclosure label="Memory" summary={spec.memory ? "set" : "automatic"}>
    <PlacementFields {name} placement={spec.memory} />
  </Disclosure>
</div>
