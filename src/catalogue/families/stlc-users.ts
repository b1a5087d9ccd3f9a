import { stlcUsers, stlcUsersWork } from '../../selection/stlc-users/index.js';
import { kim } from '../citations.js';
import { defineFamily } from '../entry.js';
import { countField, indexList } from '../fields.js';

export const stlcUserEntries = defineFamily({
  family: 'stlc/users',
  familySummary: 'Choose users for the space-time line code, with the ZF precoder',
  usualRx: 2,
  fields: { count: countField('How many users to choose') },
  caps: { users: 'count' },
  replyFields: { users: indexList('The chosen users: in the order chosen if greedy, else ascending') },
  example: { shape: [6, 2, 4], fields: { count: 3, snrDb: 10 } },
  run: stlcUsers,
  work: stlcUsersWork,
  algorithms: {
    'original-sus': { summary: 'Semi-orthogonal selection on the plain channel rows', citation: `${kim}, Algorithm 1` },
    sus: { summary: 'Semi-orthogonal selection on the lifted STLC rows', citation: `${kim}, Algorithm 2` },
    'lc-sus': { summary: 'The choice of sus, with fewer operations', citation: `${kim}, Algorithm 3` },
    'inc-us': { summary: 'Adds the user that raises the trace of the inverse least', citation: `${kim}, Algorithm 4` },
    'r-inc-us': { summary: 'Adds the user with the largest Schur complement', citation: `${kim}, (51)` },
    optimal: { summary: 'The best subset, proved by branch and bound within the deadline' },
    refined: { summary: 'Swap search from several starts, never worse than the greedy choices', wideband: true },
  },
});
