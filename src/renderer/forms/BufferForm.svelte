<script lang="ts">
  import { isByteKey } from "../../experiment/data/edits.ts";
  import { TYPE_NAMES, typeLabel } from "../../experiment/data/element-type.ts";
  import type { TypeName } from "../../experiment/data/element-type.ts";
  import { DATA_LIMITS } from "../../experiment/data/limits.ts";
  import type { BufferSpec } from "../../experiment/schema.ts";
  import { bufferNames, checkName, follows, renameBuffer, sizeOf } from "../actions/buffer-edits.ts";
  import { bufferSizes } from "../state/viewer/buffer-sizes.svelte.ts";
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
  import LinkedSizes from "./LinkedSizes.svelte";
  import ToleranceFields from "./ToleranceFields.svelte";

  const { name, spec }: { name: string; spec: BufferSpec } = $props();

  type Kind = TypeName | "struct" | "like";

  const types: Option<Kind>[] = ([...TYPE_NAMES, "struct"] as const).map((type) => ({
    value: type,
    label: type,
  }));

  const path = $derived(["buffers", name]);
  const type = $derived(bufferSizes.typeOf(name) ?? "f32");
  const kind: Kind = $derived(typeof spec.type === "object" ? "struct" : (spec.type ?? "like"));
  const inherited: Option<Kind>[] = $derived.by(() => {
    const theirs = spec.like === undefined ? undefined : bufferSizes.typeOf(spec.like);
    return theirs ? [{ value: "like", label: `${typeLabel(theirs)}, like ${spec.like}` }] : [];
  });
  const sizesItself = $derived(spec.file !== undefined || (spec.init !== undefined && "values" in spec.init));

  /** Changing the type or size drops the edited cells, whose positions would no longer fit. A header's fields stay. */
  function redefine(changes: Partial<BufferSpec>): void {
    const kept = Object.entries(spec.edits ?? {}).filter(([key]) => isByteKey(key));
    workbench.edit(path, {
      ...spec,
      ...changes,
      edits: kept.length > 0 ? Object.fromEntries(kept) : undefined,
    });
  }

  function chooseType(chosen: Kind): void {
    if (chosen === "like") redefine({ type: undefined });
    else redefine({ type: chosen === "struct" ? { struct: "float x, y;" } : chosen });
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
    <Select label="Element type" options={[...inherited, ...types]} value={kind} onchange={chooseType} />
  </Field>
  {#if typeof spec.type === "object"}<StructEditor
      type={spec.type}
      onchange={(type) => redefine({ type })}
    />{/if}
  <LinkedSizes
    label="Size"
    hint="Elements, or width × height, or width × height × depth"
    most={DATA_LIMITS.dimensions}
    sizes={bufferSizes.shapeOf(name)?.toReversed()}
    linked={spec.like}
    choices={bufferNames().filter((other) => !follows(other, name))}
    wording={(buffer) => `like ${buffer}`}
    ownData={sizesItself ? { isUsed: (spec.shape ?? spec.length ?? spec.like) === undefined } : undefined}
    onchange={(sizes) => redefine({ type, ...sizeOf(sizes?.toReversed()) })}
    onlink={(like) => redefine({ ...sizeOf(undefined), like })}
  />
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
