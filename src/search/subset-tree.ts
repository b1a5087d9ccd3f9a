import { ascending, range } from '../core/numbers.js';
import { count, tally } from '../linalg/tally.js';
import { type Branch, branchAndBound, type ExactResult, type SearchTree } from './branch-and-bound.js';
import { Deadline } from './deadline.js';
import type { Growth } from './greedy.js';
import type { Solution } from './swaps.js';

/** A growth that can step back, and whose cost never falls as items are taken. */
export interface MonotoneGrowth extends Growth {
  /** Whether taking an item means leaving it out of the solution. */
  readonly removes: boolean;
  /** Doubles kept for each item taken, so that it can be undone. */
  readonly doublesPerLevel: number;
  undo(): void;
  /** The least that `item` adds to the cost, now or after any others, where that is known to be above 0. */
  floor?(item: number): number;
  /** The cost of a solution, computed afresh. */
  verify(items: readonly number[]): number;
}

interface SubsetBranch extends Branch {
  item: number;
  /** What the siblings are ranked by, least first. */
  key: number;
  /** The branch and its siblings; below it, only those after `rank` may be taken. */
  family: SubsetBranch[];
  rank: number;
}

/**
 * Each subset appears once: siblings are ranked, and a branch may take only the siblings after it.
 * With floors, the least floor ranks first, and a branch's bound adds the floors of the next few siblings.
 * Without, the dearest ranks first, so that the largest subtrees have the highest bounds, and the cheapest is
 * visited first (Narendra and Fukunaga 1977).
 */
class SubsetTree implements SearchTree<SubsetBranch> {
  readonly height: number;
  private readonly growth: MonotoneGrowth;
  private readonly path: SubsetBranch[] = [];

  constructor(growth: MonotoneGrowth, height: number) {
    this.growth = growth;
    this.height = height;
  }

  private poolBelow(branch: SubsetBranch | undefined): number[] {
    if (!branch) return range(this.growth.size);
    const pool: number[] = [];
    for (let i = branch.rank + 1; i < branch.family.length; i++) pool.push(branch.family[i].item);
    return pool;
  }

  branches(ceiling: number): SubsetBranch[] {
    const { growth } = this;
    const pool = this.poolBelow(this.path.at(-1));
    const later = this.height - this.path.length - 1;
    const family: SubsetBranch[] = [];
    for (const item of pool) {
      const bound = growth.cost(item);
      if (!(bound <= ceiling && bound < Infinity)) continue;
      const branch = { item, bound, key: growth.floor?.(item) ?? -bound, family, rank: 0 };
      let to = family.length;
      for (; to > 0 && family[to - 1].key > branch.key; to--) family[to] = family[to - 1];
      family[to] = branch;
    }
    tally.candidates += pool.length;
    const visits: SubsetBranch[] = [];
    for (let rank = 0; rank < family.length - later; rank++) {
      const branch = family[rank];
      branch.rank = rank;
      for (let next = rank + 1; growth.floor && next <= rank + later; next++) branch.bound += family[next].key;
      visits.push(branch);
    }
    if (!growth.floor) return visits.reverse();
    count(0, visits.length * later);
    return visits;
  }

  enter(branch: SubsetBranch): void {
    this.path.push(branch);
    this.growth.take(branch.item);
  }

  leave(): void {
    this.path.pop();
    this.growth.undo();
  }

  firstSolution(branch: SubsetBranch): number[] {
    const pool = ascending(this.poolBelow(branch));
    if (this.growth.removes) pool.reverse();
    const taken = [...this.path.map(({ item }) => item), branch.item];
    taken.push(...pool.slice(0, this.height - taken.length));
    if (!this.growth.removes) return ascending(taken);
    const removed = new Set(taken);
    return range(this.growth.size).filter((item) => !removed.has(item));
  }

  verify(items: readonly number[]): number {
    return this.growth.verify(items);
  }
}

/** 256 MiB. A tree that needs more could never be searched in time, so only its root is bounded. */
const maxUndoDoubles = 2 ** 25;

/** The best subset with as many items as the incumbent, ascending. */
export function bestSubset(growth: MonotoneGrowth, incumbent: Solution, deadline: Deadline): ExactResult {
  const height = growth.removes ? growth.size - incumbent.items.length : incumbent.items.length;
  const fits = height * growth.doublesPerLevel <= maxUndoDoubles;
  const sorted = { items: ascending(incumbent.items), cost: incumbent.cost };
  return branchAndBound(new SubsetTree(growth, height), sorted, fits ? deadline : new Deadline(0));
}
