import { z } from 'zod';
import { zfUsers, zfUsersWork } from '../../selection/zf-users/index.js';
import { takeuchi } from '../citations.js';
import { defineFamily } from '../entry.js';
import { countField, indexList, tensorField } from '../fields.js';

const example = { shape: [8, 4], fields: { count: 3, snrDb: 10 } };

export const zfUserEntries = defineFamily({
  family: 'zf/users',
  familySummary: 'Choose users for zero forcing',
  usualRx: 1,
  fields: {
    count: countField('How many users to choose. Left out, snrDb decides by the QPSK sum rate').optional(),
    symbols: tensorField('The data to send, [user, slot]').optional(),
    alpha: z
      .number()
      .gt(0)
      .max(1)
      .optional()
      .meta({ description: 'For yoo-goldsmith: keep users whose correlation is under this', default: 1 }),
  },
  caps: { users: 'count' },
  replyFields: {
    users: indexList('The chosen users: in the order chosen if greedy, else ascending'),
    transmit: tensorField('With symbols: what to send, [tx, slot], with mean power 1').optional(),
    paprDb: z.number().optional().describe("With symbols: the strongest slot's total power over the mean, in dB"),
    qpskSumRate: z.number().optional().describe('Without count: the QPSK sum rate that chose it, in bit/s/Hz'),
  },
  example,
  run: zfUsers,
  work: zfUsersWork,
  algorithms: {
    'data-dependent': {
      summary: 'Adds the user whose symbols cost the least transmit energy',
      citation: `${takeuchi}, (17)`,
      requires: ['symbols'],
      example: { ...example, slots: 2 },
    },
    'yoo-goldsmith': { summary: "Yoo and Goldsmith's semi-orthogonal selection", citation: takeuchi },
    optimal: { summary: 'The subset of least energy, proved by branch and bound within the deadline' },
    refined: { summary: 'Swap search from several starts, never worse than the greedy choices', wideband: true },
  },
});
