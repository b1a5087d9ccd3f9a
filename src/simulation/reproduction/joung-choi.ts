import { snrLabel } from '../chart.js';
import type { ScenarioOf } from '../definitions.js';
import type { CurveRequest } from '../scenario.js';
import { decibelClaim, gainAtBer, smallGapClaim } from './estimates.js';
import { berSeries, fixedBits, type Paper, steps } from './paper.js';

function system(
  algorithm: ScenarioOf<'stlc-antennas'>['algorithm'],
  count: number,
  snrDb: number[],
  bits: number,
): CurveRequest {
  return {
    experiment: 'stlc-antennas',
    scenario: { algorithm, txAntennas: 8, userCount: 4, count, snrDb, ...fixedBits(bits) },
  };
}

const requests = {
  random: system('random', 4, steps(4, 3, 25), 4e6),
  'norm-greedy': system('norm-greedy', 4, steps(4, 3, 25), 2e6),
  'sinr-greedy': system('sinr-greedy', 4, steps(4, 2, 18), 2e6),
  optimal: system('optimal', 4, steps(4, 2, 18), 1e6),
  refined: system('refined', 4, steps(4, 2, 18), 1e6),
  'SDMA on 4 antennas': system('sdma', 4, steps(4, 3, 25), 2e5),
  'SDMA on 8 antennas': system('sdma', 8, steps(4, 2, 20), 2e6),
};

export const joungChoi: Paper = {
  citation: 'Joung and Choi 2020',
  requests,
  claims: (curves) => [
    decibelClaim('SINR-greedy 8 → 4 over random at BER 1e-3', 6, gainAtBer(curves['sinr-greedy'], curves.random, 1e-3)),
    smallGapClaim(
      'Optimal over SINR-greedy at BER 1e-3',
      'near-optimal',
      gainAtBer(curves.optimal, curves['sinr-greedy'], 1e-3),
      1,
    ),
  ],
  charts: (curves) => [
    {
      title: 'Joung and Choi 2020, Fig. 8: 4 of 8 antennas for 4 users, QPSK',
      xLabel: snrLabel,
      yLabel: 'Bit error rate',
      logarithmic: true,
      series: Object.keys(requests).map((name) => berSeries(name, curves[name], 'snrDb', name === 'refined')),
    },
  ],
};
