/** Something that a kernel can name, for the editor's completion and hovers. */
export interface ApiItem {
  /** As a kernel writes it, such as `subgroup::lane`. In WAT, the name of the import. */
  readonly name: string;
  readonly kind: "function" | "variable" | "type" | "keyword";
  /** One for each overload, in the language's own syntax. */
  readonly signatures: readonly string[];
  readonly doc?: string;
  /** The name that it imports from the module "spv", if it is an import. */
  readonly imported?: string;
  /** Where a header declares it. */
  readonly place?: { readonly file: string; readonly line: number };
}

export interface KernelApi {
  readonly items: readonly ApiItem[];
  /** The paths of Scoria's headers for the language, by the name that a kernel includes. */
  readonly headers: Readonly<Record<string, string>>;
}
