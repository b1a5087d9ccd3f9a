import { z } from 'zod';
import { stlcAllocation, stlcAllocationWork } from '../../selection/stlc-allocation/index.js';
import { allocationGoals, allocationPriorities } from '../../selection/stlc-allocation/types.js';
import { joung } from '../citations.js';
import { defineFamily } from '../entry.js';
import { numberList, snrDb } from '../fields.js';

const variance = z.number().min(0);

export const stlcAllocationEntries = defineFamily({
  family: 'stlc/allocations',
  familySummary: 'Give each transmit antenna to one user of the space-time line code',
  usualRx: 2,
  fields: {
    snrDb,
    priority: z.enum(allocationPriorities).optional().meta({
      description: 'Who picks first: by channel quality (cqb), or the highest (hqf) or lowest (lqf) target',
      default: 'cqb',
    }),
    targetsDb: numberList("Each user's SINR target, in dB").optional(),
    csiErrorVariance: z
      .union([variance, z.array(variance)])
      .optional()
      .meta({ description: "Error per entry, in the channel's units squared: one value or one per user", default: 0 }),
    goal: z.enum(allocationGoals).optional().meta({
      description: 'Maximise the sum of log SINRs (fairness), their mean, or the share of targets met (qoe)',
      default: 'fairness',
    }),
  },
  replyFields: {
    allocation: z.array(z.array(z.int())).describe("Each user's antennas, ascending"),
    modelSinrDb: numberList("Each user's SINR by the paper's model, which averages over phases"),
    qoe: z.number().optional().describe('With targetsDb: the share of users that meet their target'),
  },
  example: { shape: [2, 2, 8], fields: { snrDb: 20, targetsDb: [8, 12] } },
  run: stlcAllocation,
  work: stlcAllocationWork,
  algorithms: {
    random: { summary: 'A seeded random allocation, as a baseline' },
    'antenna-greedy': {
      summary: 'Each user in turn takes its whole share of antennas',
      citation: `${joung}, Algorithm 1`,
    },
    'user-greedy': {
      summary: 'Users take one antenna each, round after round',
      citation: `${joung}, Algorithm 2`,
    },
    optimal: { summary: 'The best allocation for the goal, proved within the deadline' },
    refined: { summary: 'Antenna swaps on the true SINR, so that interference cancels', wideband: true },
  },
});
