import { toDb } from '../../core/numbers.js';
import type { Series } from '../chart.js';
import type { ScenarioOf } from '../definitions.js';
import type { CurveRequest } from '../scenario.js';
import { difference, type Estimate, measured, shown, smallGapClaim, verdictOn } from './estimates.js';
import { type Claim, type Curves, type Paper, seriesAcross } from './paper.js';

const arraySizes = [4, 10, 40, 100, 400];
const schemes = ['meb', 'mrtc', 'stlc'] as const;
const errorVariances = [1e-5, 1e-3, 0.01, 0.1, 0.3];
const allocators = ['gzf', 'refined', 'user-greedy', 'antenna-greedy', 'random', 'mrtc'] as const;

function singleUser(scenario: Partial<ScenarioOf<'stlc-single-user'>>): CurveRequest {
  const link = { txAntennas: 100, modulation: '256qam', snrDb: [8], maxBits: 1e6, minErrors: 1e15 } as const;
  return { experiment: 'stlc-single-user', scenario: { ...link, ...scenario } };
}

/** Fig. 11(a): 4 users of 100 antennas each, at 20 dB per user. */
function allocation(algorithm: (typeof allocators)[number], csiErrorVariance: number): CurveRequest {
  const scenario = { algorithm, csiErrorVariance, userCount: 4, txAntennas: 400, snrDb: [20 + toDb(4)], slots: 128 };
  return { experiment: 'stlc-allocation', scenario: { ...scenario, trials: algorithm === 'refined' ? 40 : 400 } };
}

/** The settings of Figs. 4 to 7, by the equation that they check. */
const closedForms = {
  '(20), STLC with correlation 0.4 and 0.5': singleUser({ txCorrelation: 0.4, rxCorrelation: 0.5 }),
  '(23), MRTC with correlation 0.4 and 0.5': singleUser({ algorithm: 'mrtc', txCorrelation: 0.4, rxCorrelation: 0.5 }),
  '(28), STLC with error 0.1 and an estimated gain': singleUser({ csiErrorVariance: 0.1, receiverGain: 'estimated' }),
  '(30), STLC with error 0.1 and the true gain': singleUser({ csiErrorVariance: 0.1, receiverGain: 'true' }),
};

function orderClaim(claim: string, published: string, estimates: Estimate[]): Claim {
  const values = estimates.map(({ value }) => value);
  const falling = values.every((value, i) => i === 0 || value < values[i - 1]);
  return {
    claim,
    published,
    measured: `${estimates.map((one) => shown(one, '')).join(', ')} dB`,
    verdict: verdictOn(falling, ...values),
  };
}

function claims(curves: Curves): Claim[] {
  const sinr = (name: string): Estimate => measured(curves[name], 'sinrDb');
  const overAnalytic = (name: string): Estimate =>
    difference(measured(curves[name], 'measuredSinrDb'), measured(curves[name], 'analyticSinrDb'));
  const gaps = [4, 40, 100].map((size) => difference(sinr(`meb ${size}`), sinr(`stlc ${size}`)));
  const greedy = ['user-greedy', 'antenna-greedy', 'random'].map((name) => sinr(`${name} 0.00001`));
  const accurate = curves['user-greedy 0.00001'];
  return [
    orderClaim('STLC nears MEB: the SNR gap at 4, 40 and 100 antennas', 'falls', gaps),
    ...Object.keys(closedForms).map((name) =>
      smallGapClaim(`Simulated SNR less ${name}`, 'matches', overAnalytic(name), 0.2),
    ),
    smallGapClaim(
      'Simulated SINR less (46), user-greedy at 4 × 100',
      'matches',
      overAnalytic('user-greedy 0.00001'),
      0.2,
    ),
    orderClaim('Simulated SINR and its bound (48)', 'above a loose bound', [
      measured(accurate, 'measuredSinrDb'),
      measured(accurate, 'boundSinrDb'),
    ]),
    orderClaim('SINR of user-greedy, antenna-greedy and random at 4 × 100', 'in that order', greedy),
    orderClaim('SINR of GZF and user-greedy with error 1e-5', 'GZF is best', [sinr('gzf 0.00001'), greedy[0]]),
    orderClaim('SINR of user-greedy and GZF with error 0.1', 'GZF fails, and user-greedy is best', [
      sinr('user-greedy 0.1'),
      sinr('gzf 0.1'),
    ]),
  ];
}

function againstError(curves: Curves, name: string): Series {
  const { points } = seriesAcross(
    name,
    errorVariances.map((error) => curves[`${name} ${error}`]),
    'csiErrorVariance',
    'sinrDb',
  );
  return { label: name, dashed: name === 'refined', points: points.map((point) => ({ ...point, x: toDb(point.x) })) };
}

function perAntenna(curves: Curves, name: string): Series {
  const { points } = seriesAcross(
    name,
    arraySizes.map((size) => curves[`${name} ${size}`]),
    'txAntennas',
    'sinrDb',
  );
  return { label: name, points: points.map(({ x, y }) => ({ x: Math.log10(x), y: y - toDb(x) - 8 })) };
}

export const joung: Paper = {
  citation: 'Joung 2018',
  requests: Object.fromEntries([
    ...schemes.flatMap((algorithm) =>
      arraySizes.map((txAntennas) => [`${algorithm} ${txAntennas}`, singleUser({ algorithm, txAntennas })]),
    ),
    ...Object.entries(closedForms),
    ...allocators.flatMap((algorithm) =>
      errorVariances.map((error) => [`${algorithm} ${error}`, allocation(algorithm, error)]),
    ),
  ]),
  claims,
  charts: (curves) => [
    {
      title: 'Joung 2018, after Fig. 2: one user',
      xLabel: 'log₁₀ of the transmit antennas',
      yLabel: 'Mean array gain per antenna (dB)',
      series: schemes.map((name) => perAntenna(curves, name)),
    },
    {
      title: 'Joung 2018, after Fig. 11(a): 4 users × 100 antennas, 20 dB each',
      xLabel: 'Variance of the channel error (dB)',
      yLabel: 'Mean SINR (dB)',
      series: allocators.map((name) => againstError(curves, name)),
    },
  ],
};
