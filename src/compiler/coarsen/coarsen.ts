// coarsen/ gives each device thread the work of several neighbouring invocations, its copies. What they have in
// common is computed and loaded once, and their neighbouring accesses can then be joined. It runs after traps are
// lowered, so a trap is ordinary data and stays each copy's own.

import { findLiveValues } from "../ir/liveness.ts";
import { rewrite, type Rewriter, type Rules } from "../ir/rewrite.ts";
import { findValues, type IrFunction, type Value } from "../ir/value.ts";
import type { Grid } from "../kernel/grid.ts";
import { simplify } from "../passes/simplify.ts";
import type { KernelFacts } from "../translate/translate.ts";
import { findDivergence } from "../analysis/divergence.ts";
import { Copies } from "./copies.ts";
import { Instructions } from "./instructions.ts";
import { Linearizer } from "./linearize.ts";
import { coarseGrid, spreadIds } from "./spread-ids.ts";
import { Strides } from "./strides.ts";
import { findWait } from "./waiting.ts";

/** In instructions, all copies together. Past it, a driver's build takes longer than any run gains. */
const LARGEST_RESULT = 40_000;
/** What Vulkan promises of every device. */
const LEAST_WORKGROUP_MEMORY = 16_384;

/** Why a kernel cannot be coarsened, and the byte of the module that shows it. */
export interface Obstacle {
  readonly reason: string;
  readonly offset?: number;
}

export interface Coarsened {
  readonly code: IrFunction;
  /** The grid that the device runs. */
  readonly grid: Grid;
}

export function coarsen(source: IrFunction, facts: KernelFacts): Coarsened | Obstacle {
  const factor = facts.request.coarsen;
  const obstacle = findObstacle(source, facts);
  if (obstacle) return obstacle;
  const grid = coarseGrid(facts.grid, factor);
  const code = spreadIds(source, facts.grid, grid, factor);
  const strides = new Strides(code, factor);
  const barriers = findValues(code, "barrier");
  const divergent = barriers.length > 0 ? findDivergence(code).divergent : undefined;
  const parted = barriers.find(
    ({ block }) => divergent!.has(block!) || strides.masking.mayLackCopies(block!),
  );
  if (parted)
    return { reason: "not every workgroup is sure to reach this barrier as often", offset: parted.offset };
  return { code: simplify(rewrite(code, (rewriter) => buildCopies(rewriter, strides, factor))), grid };
}

function findObstacle(code: IrFunction, { grid, request }: KernelFacts): Obstacle | undefined {
  const { coarsen: factor, target } = request;
  const live = findLiveValues(code);
  const values = code.blocks.flatMap(({ body }) => body.filter(({ id }) => live[id]));
  const arrays = new Set(findValues(code, "read", "write", "update").map(({ subject }) => subject));
  const has = (kind: string): boolean => [...arrays].some((array) => array.kind === kind);
  if (has("state")) return { reason: "its invocations pause, to stay within the driver's limit on loops" };
  if (has("scratch")) return { reason: "it keeps a heap or a call stack in scratch memory" };
  const ofSubgroup = values.find(isOfSubgroup);
  if (ofSubgroup) return { reason: "it uses the device's subgroups", offset: ofSubgroup.offset };

  const groups = grid.groups?.[0] ?? 0;
  const barrier = values.findLast(({ op }) => op === "barrier");
  if (barrier && groups % factor !== 0) {
    const reason = `it has barriers, and the number of workgroups along x, ${groups}, is not a multiple of ${factor}`;
    return { reason, offset: barrier.offset };
  }
  const bytes =
    factor * [...arrays].reduce((sum, array) => sum + (array.kind === "shared" ? 4 * array.words : 0), 0);
  const most = target.maxComputeSharedMemorySize ?? LEAST_WORKGROUP_MEMORY;
  if (bytes > most)
    return { reason: `it would need ${bytes} bytes of workgroup memory, and may have ${most}` };
  if ((groups + factor) * grid.workgroup[0] > 2 ** 32) return { reason: "its ids would not fit in 32 bits" };
  if (values.length * factor > LARGEST_RESULT)
    return { reason: "its shader would take the driver too long to build" };
  const wait = findWait(code);
  return wait && { reason: "this loop may be waiting for another invocation", offset: wait.offset };
}

function isOfSubgroup({ op, subject }: Value): boolean {
  return (
    op === "subgroup" ||
    (op === "input" && subject.kind === "builtin" && subject.variable.startsWith("Subgroup"))
  );
}

/** Branches that all copies take alike stay as they are. */
function buildCopies(rewriter: Rewriter, strides: Strides, factor: number): Rules {
  const { builder } = rewriter;
  const copies = new Copies(builder, rewriter.source, strides, factor);
  const instructions = new Instructions(builder, copies);
  const linearizer = new Linearizer(builder, copies, instructions);
  const everyone = copies.each(() => builder.bool(true));
  return {
    block(block) {
      const stretch = strides.masking.stretches.get(block);
      if (strides.masking.masked.has(block) && !stretch) return;
      if (stretch && strides.levels.loopAt(block, stretch.level))
        builder.enter(rewriter.copies[block.order]!);
      else rewriter.enter(block);
      if (!builder.reachable) return;
      if (stretch) {
        linearizer.build(stretch, everyone);
        return stretch.after ? builder.jump(rewriter.copies[stretch.after.order]!) : builder.end();
      }
      copies.enter(block, everyone);
      instructions.build(block, everyone);
      for (const successor of block.successors) copies.follow(block, successor);
      const targets = block.successors.map(({ order }) => rewriter.copies[order]!);
      builder.exitLike(block, block.condition && copies.get(block.condition, block, 0), targets);
    },
  };
}
