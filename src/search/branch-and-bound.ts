import type { Deadline } from './deadline.js';
import type { Solution } from './swaps.js';
import { beats, precedes, tieLimit } from './ties.js';

export interface Branch {
  /** No solution below this branch costs less. */
  bound: number;
}

/** A tree whose leaves are solutions, walked with one cursor. */
export interface SearchTree<Edge extends Branch> {
  /** Branches from the root to a leaf. */
  readonly height: number;
  /** The branches at the cursor, in the order to visit. Those bounded above `ceiling` may be left out. */
  branches(ceiling: number): Edge[];
  enter(branch: Edge): void;
  leave(): void;
  /** No solution below the branch precedes this list. At a leaf, it is the solution. */
  firstSolution(branch: Edge): number[];
  /** A solution's cost, computed afresh. */
  verify(items: readonly number[]): number;
}

export interface ExactResult extends Solution {
  /** Present when the search was cut short: no solution costs less. */
  bound?: number;
}

/** Depth-first search for the least cost, and among ties for the first solution in dictionary order. */
export function branchAndBound<Edge extends Branch>(
  tree: SearchTree<Edge>,
  incumbent: Solution,
  deadline: Deadline,
): ExactResult {
  let best = incumbent;
  let unexplored = Infinity;

  const worthVisiting = (branch: Edge): boolean =>
    beats(branch.bound, best.cost) ||
    (branch.bound <= tieLimit(best.cost) && precedes(tree.firstSolution(branch), best.items));

  const offer = (items: number[]): void => {
    const cost = tree.verify(items);
    if (beats(cost, best.cost) || (cost <= tieLimit(best.cost) && precedes(items, best.items))) best = { items, cost };
  };

  const visit = (levelsLeft: number, inherited: number): void => {
    for (const branch of tree.branches(tieLimit(best.cost))) {
      if (!worthVisiting(branch)) continue;
      const bound = Math.max(inherited, branch.bound);
      if (deadline.passed()) {
        unexplored = Math.min(unexplored, bound);
      } else if (levelsLeft === 1) {
        offer(tree.firstSolution(branch));
      } else {
        tree.enter(branch);
        visit(levelsLeft - 1, bound);
        tree.leave();
      }
    }
  };

  if (tree.height > 0) visit(tree.height, -Infinity);
  return unexplored === Infinity ? best : { ...best, bound: Math.min(unexplored, best.cost) };
}
