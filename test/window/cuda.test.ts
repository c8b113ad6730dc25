import { expect, test } from "vitest";
import { Workbench } from "./support/steps.ts";

const bench = new Workbench();

test("a CUDA file opens with a launch, is highlighted, and takes its shared memory from the form", async () => {
  const { session } = bench;
  await session.write({
    "reverse.cu": `// Reverses each block's numbers.
__global__ void reverse(int *numbers) {
  extern __shared__ int part[];
  int i = blockIdx.x * blockDim.x + threadIdx.x;
  part[threadIdx.x] = numbers[i];
  __syncthreads();
  numbers[i] = part[blockDim.x - 1 - threadIdx.x];
}

void launch(int *numbers) { reverse<<<8, 128, 512>>>(numbers); }
`,
  });
  await session.open("reverse.cu");
  await session.run();
  await session.showTab("Table");
  await bench.expectCells(127, 126);
  const styleOf = (word) => bench.editor.getByText(word, { exact: true }).first().getAttribute("class");
  expect(await styleOf("__shared__")).toBe(await styleOf("extern"));
  await session.fill("Dynamic shared memory", "16");
  await session.run();
  await session.showTab("Problems");
  await bench.page
    .getByText(/past the end/)
    .first()
    .waitFor();
});
