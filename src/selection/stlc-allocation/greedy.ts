import { range } from '../../core/numbers.js';
import type { Random } from '../../core/random.js';
import { greedy } from '../../search/greedy.js';
import { cheapestFirst } from '../../search/ties.js';
import type { AllocationProblem } from './problem.js';

/** Shares differ by one at most. */
export function randomOwners({ users, tx }: AllocationProblem, random: Random): number[] {
  const turns = random.sample(range(users), users);
  return random.sample(
    range(tx).map((antenna) => turns[antenna % users]),
    tx,
  );
}

/**
 * Joung's (2018) Algorithms 1 and 2. The waiting user with the strongest free antenna takes it, and then either takes
 * its whole share (`wholeShares`, antenna-greedy) or waits for the next round (user-greedy).
 * @param urgency only the waiting users with the highest may pick
 */
export function greedyOwners(
  { users, tx, gains }: AllocationProblem,
  wholeShares: boolean,
  urgency: readonly number[],
): number[] {
  const owners = new Array<number>(tx).fill(-1);
  const wishes = gains.map((row) => cheapestFirst(row.map((gain) => -gain)).reverse());
  const strongestFree = (user: number): number => {
    const wish = wishes[user];
    while (owners[wish[wish.length - 1]] >= 0) wish.pop();
    return wish[wish.length - 1];
  };
  const waiting = new Set(range(users));
  let highest = Math.max(...urgency);
  let free = tx;

  const take = (user: number): void => {
    for (let share = wholeShares ? Math.ceil(free / waiting.size) : 1; share > 0; share--, free--)
      owners[strongestFree(user)] = user;
    waiting.delete(user);
    if (waiting.size === 0) for (let next = 0; next < users; next++) waiting.add(next);
    highest = -Infinity;
    for (const next of waiting) highest = Math.max(highest, urgency[next]);
  };
  const cost = (user: number): number =>
    waiting.has(user) && urgency[user] === highest ? -gains[user][strongestFree(user)] : Infinity;
  const turns = greedy({ size: users, cost, take }, wholeShares ? users : tx);
  take(turns[turns.length - 1]);
  return owners;
}
