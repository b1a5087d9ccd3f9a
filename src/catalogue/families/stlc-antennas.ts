import { stlcAntennas, stlcAntennasWork } from '../../selection/stlc-antennas/index.js';
import { joungChoi } from '../citations.js';
import { defineFamily } from '../entry.js';
import { countField, indexList, snrDb } from '../fields.js';

export const stlcAntennaEntries = defineFamily({
  family: 'stlc/antennas',
  familySummary: 'Choose transmit antennas for the space-time line code, with the MMSE precoder',
  usualRx: 2,
  fields: { snrDb, count: countField('How many antennas to choose. Default: the number of users').optional() },
  caps: { antennas: 'count' },
  replyFields: { antennas: indexList('The chosen antennas: in the order chosen if greedy, else ascending') },
  example: { shape: [3, 2, 8], fields: { snrDb: 20, count: 4 } },
  run: stlcAntennas,
  work: stlcAntennasWork,
  algorithms: {
    random: { summary: 'A seeded random subset, as a baseline' },
    'norm-greedy': { summary: 'The antennas with the strongest channels', citation: `${joungChoi}, Algorithm 1` },
    'sinr-greedy': { summary: 'Adds the antenna that raises the SINR most', citation: `${joungChoi}, Algorithm 2` },
    optimal: { summary: 'The best subset, proved by branch and bound within the deadline' },
    refined: { summary: 'Swap search from several starts, never worse than the greedy choices', wideband: true },
  },
});
