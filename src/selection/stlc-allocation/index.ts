import { invalidField } from '../../core/errors.js';
import { fromDb, range, sum, toDb } from '../../core/numbers.js';
import type { Tensor } from '../../core/tensor.js';
import { scoped } from '../../kernels/arena.js';
import { Matrix, quaternion } from '../../linalg/matrix.js';
import { entryPower } from '../../linalg/products.js';
import { resetTally } from '../../linalg/tally.js';
import { directionPowers } from '../../precoding/beams.js';
import { streamScales } from '../../precoding/power.js';
import { checkedDimensions, dimensionsOf, loadBand, noServableUser, requireNarrowband } from '../common/band.js';
import { checkChoice, checkPerUser, checkSeparable, requiredSnr } from '../common/checks.js';
import { deliver, linkQuality, type SubbandPlan } from '../common/delivery.js';
import { heuristicSearch, talliedOperations, warningsFor } from '../common/reports.js';
import { nodeOperations, workOf } from '../common/work.js';
import type { Work } from '../schedule.js';
import { allocationStarts, allocationSwapOperations, chooseOwners } from './choose.js';
import { modelSinrs } from './model.js';
import { type AllocationProblem, goalCost, Leaks } from './problem.js';
import {
  allocationGoals,
  allocationPriorities,
  type StlcAllocationAlgorithm,
  type StlcAllocationOptions,
  type StlcAllocationSchedule,
  stlcAllocationAlgorithms,
} from './types.js';

const objectiveNames = { fairness: 'sumLogSinr', mean: 'meanSinr', qoe: 'qoe' } as const;

/** Checks the options, and returns the linear targets (none if not given) and each user's error variance. */
function readOptions(
  users: number,
  options: StlcAllocationOptions,
): { targets: number[]; variances: readonly number[] } {
  const { priority = 'cqb', goal = 'fairness', targetsDb, csiErrorVariance = 0 } = options;
  checkChoice('priority', priority, allocationPriorities);
  checkChoice('goal', goal, allocationGoals);
  if (targetsDb) checkPerUser('targetsDb', targetsDb, users, -300, 300);
  else if (priority !== 'cqb' || goal === 'qoe') {
    throw invalidField(
      'targetsDb',
      `${goal === 'qoe' ? 'goal qoe' : `priority ${priority}`} needs targetsDb, one SINR target per user`,
    );
  }
  const given = typeof csiErrorVariance === 'number' ? [csiErrorVariance] : csiErrorVariance;
  checkPerUser('csiErrorVariance', given, given.length === 1 ? 1 : users, 0, 1e90);
  return { targets: targetsDb?.map(fromDb) ?? [], variances: range(users).map((user) => given[user] ?? given[0]) };
}

/** User u sends H_uᴴ on its own antennas, and every user that has a channel there gets the same power. */
function planAllocation(
  channel: Matrix,
  problem: AllocationProblem,
  owners: readonly number[],
  noise: readonly number[],
): SubbandPlan {
  const directions = Matrix.zeros(channel.rows, channel.columns, quaternion);
  owners.forEach((owner, antenna) => {
    directions.block(owner, antenna, 1, 1).copyFrom(channel.block(owner, antenna, 1, 1));
  });
  const scales = streamScales('equal', directionPowers(directions));
  const sending = scales.filter((scale) => scale > 0).length;
  if (sending === 0) throw noServableUser('every user has a zero channel on the antennas that it was given');
  const sinrs = new Leaks({ ...problem, noise: noise.map((power) => sending * power) }).load(owners);
  return { beams: { directions, scales }, sinrs: [...sinrs], fragile: [] };
}

/**
 * Gives each antenna to one user, in shares that differ by one at most (Joung 2018).
 * @param channel [user, 2, tx]; with `csiErrorVariance`, the estimate
 */
export function stlcAllocation(
  algorithm: StlcAllocationAlgorithm,
  channel: Tensor,
  options: StlcAllocationOptions,
): StlcAllocationSchedule {
  checkChoice('algorithm', algorithm, stlcAllocationAlgorithms);
  const dimensions = checkedDimensions(channel, true);
  requireNarrowband(dimensions, algorithm);
  const { users, txAntennas: tx } = dimensions;
  checkSeparable(users, tx, 'users');
  const snr = requiredSnr(options.snrDb, 'antenna allocation');
  const { targets, variances } = readOptions(users, options);
  const { goal = 'fairness' } = options;

  return scoped(() => {
    const {
      subbands: [rows],
      peakPower,
      zeroUsers,
    } = loadBand(channel, quaternion);
    if (peakPower === 0) throw noServableUser();
    resetTally();
    const gains = range(users).map((user) => new Float64Array(tx).map((_, antenna) => entryPower(rows, user, antenna)));
    const noise = variances.map((variance) => 2 / snr + 2 * variance);
    const problem = {
      users,
      tx,
      antennas: rows.adjoint(),
      gains,
      noise: noise.map((power) => (users - zeroUsers.length) * power),
    };
    const { owners, search = heuristicSearch() } = chooseOwners(algorithm, problem, targets, options);
    const operations = talliedOperations();

    const allocation = range(users).map((user) => range(tx).filter((antenna) => owners[antenna] === user));
    const { precoder, sinrs } = deliver(dimensions, users, () => planAllocation(rows, problem, owners, noise));
    const achieved = (name: typeof goal): number => 0 - goalCost(name, targets)(Float64Array.from(sinrs[0]));
    const quality = linkQuality(sinrs, users);
    const warnings = warningsFor({ zeroUsers, sinrDb: quality.sinrDb });
    const drowned = range(users).filter((user) => variances[user] > sum(gains[user]) / (2 * tx));
    if (drowned.length > 0) {
      const message =
        "csiErrorVariance exceeds these users' mean entry power. It is in the channel's units squared, not relative.";
      warnings.push({ code: 'csi_error_dominates', message, users: drowned });
    }
    return {
      algorithm,
      dimensions,
      allocation,
      precoder,
      objective: { name: objectiveNames[goal], sense: 'max', value: achieved(goal) },
      ...quality,
      modelSinrDb: modelSinrs(gains, allocation, variances, snr / (users - zeroUsers.length)).map(toDb),
      ...(options.targetsDb && { qoe: achieved('qoe') }),
      search,
      operations,
      warnings,
    };
  });
}

export function stlcAllocationWork(
  algorithm: StlcAllocationAlgorithm,
  shape: readonly number[],
  _options?: StlcAllocationOptions,
): Work {
  const { users, txAntennas: tx } = dimensionsOf(shape);
  const greedy = 2500 * Math.min(users, tx) * tx;
  if (algorithm !== 'refined' && algorithm !== 'optimal') return workOf(shape, greedy);
  const swaps = (1 + allocationStarts(users, tx)) * allocationSwapOperations(users, tx);
  return workOf(shape, 2 * greedy, swaps + (algorithm === 'optimal' ? users ** tx * nodeOperations : 0));
}
