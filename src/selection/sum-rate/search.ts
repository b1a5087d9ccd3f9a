import { ascending, range } from '../../core/numbers.js';
import type { Matrix } from '../../linalg/matrix.js';
import type { Deadline } from '../../search/deadline.js';
import { greedy } from '../../search/greedy.js';
import { descend, type Neighbourhood } from '../../search/swaps.js';
import { beats } from '../../search/ties.js';
import { nobody, type RateProblem, RateSet } from './rate-set.js';

function bandCost(sets: readonly RateSet[], user: number): number {
  let cost = 0;
  for (let i = 0; i < sets.length && cost < Infinity; i++) cost -= sets[i].rateWith(user);
  return cost;
}

/** A position is a slot. Item 0 empties it and item u + 1 puts user u there, so moves add, swap and remove. */
class RateMoves implements Neighbourhood {
  readonly positions: number;
  readonly size: number;
  kept: RateSet[];
  private opened: RateSet[];
  private slot: number = 0;

  constructor(subbands: readonly Matrix[], problem: RateProblem) {
    this.positions = problem.slots;
    this.size = problem.weights.length + 1;
    this.kept = subbands.map((rows) => new RateSet(rows, problem));
    this.opened = subbands.map((rows) => new RateSet(rows, problem));
  }

  load(users: readonly number[]): number {
    for (const set of this.kept) {
      set.clear();
      if (!users.every((user, slot) => user === nobody || set.add(slot, user))) return Infinity;
    }
    return bandCost(this.kept, nobody);
  }

  open(slot: number): boolean {
    const empty = this.kept[0].userIn(slot) === nobody;
    // Empty slots are alike, so one of each run is enough.
    if (empty && slot > 0 && this.kept[0].userIn(slot - 1) === nobody) return false;
    this.slot = slot;
    this.opened.forEach((set, subband) => {
      set.copyFrom(this.kept[subband]);
      if (!empty) set.remove(slot);
    });
    return true;
  }

  cost(item: number): number {
    return item - 1 === this.kept[0].userIn(this.slot) ? Infinity : bandCost(this.opened, item - 1);
  }

  move(item: number): void {
    if (item - 1 !== nobody) for (const set of this.opened) set.add(this.slot, item - 1);
    [this.kept, this.opened] = [this.opened, this.kept];
  }

  current(): number[] {
    return range(this.positions).map((slot) => this.kept[0].userIn(slot));
  }
}

/** Adds the user that most raises the weighted rate until none does, then tries swaps, removals and additions. */
export function sumRateChoice(subbands: readonly Matrix[], problem: RateProblem, deadline: Deadline): number[] {
  const moves = new RateMoves(subbands, problem);
  let reached = moves.load([]);
  let taken = 0;
  const start = greedy(
    {
      size: problem.weights.length,
      cost: (user: number): number => {
        const cost = bandCost(moves.kept, user);
        return beats(cost, reached) ? cost : Infinity;
      },
      take: (user: number): void => {
        reached = bandCost(moves.kept, user);
        for (const set of moves.kept) set.add(taken, user);
        taken++;
      },
    },
    problem.slots,
  );
  return ascending(descend(moves, start, deadline).items.filter((user) => user !== nobody));
}
