/** The AMD GPU whose compiler gives registers and assembly. Without one, the device's own driver is asked. */
export const gpuChoice: { name: string | undefined } = $state({ name: undefined });
