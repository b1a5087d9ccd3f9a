import { snrLabel } from '../chart.js';
import type { ScenarioOf } from '../definitions.js';
import type { CurveRequest } from '../scenario.js';
import type { CurveResult } from '../simulate.js';
import { decibelClaim, gainAtBer, shown, snrAtBer, verdictWithin } from './estimates.js';
import { berSeries, type Claim, type Curves, fixedBits, type Paper, steps } from './paper.js';

function system(
  algorithm: ScenarioOf<'stlc-users'>['algorithm'],
  size: string,
  snrDb: number[],
  bits: number,
): CurveRequest {
  const [txAntennas, userCount, count] = size.split(',').map(Number);
  return { experiment: 'stlc-users', scenario: { algorithm, txAntennas, userCount, count, snrDb, ...fixedBits(bits) } };
}

/** Fig. 5: the gain in dB over (8,8,8) at a BER of 1e-2. */
const largeSystems = { '8,12,8': 6, '10,12,8': 10, '12,12,8': 12, '14,12,8': 13.2 };

/** Fig. 2: each reference line is constant / SNR^order. */
const diversityLines = [
  { size: '2,2,2', order: 2, constant: 8.9, snrDb: steps(4, 3, 34) },
  { size: '2,3,2', order: 4, constant: 950, snrDb: steps(4, 2, 22) },
  { size: '2,4,2', order: 6, constant: 1.8e5, snrDb: steps(4, 2, 20) },
  { size: '2,6,2', order: 10, constant: 1.9e10, snrDb: steps(4, 1.5, 16) },
];

/** A slope at a finite SNR only approaches the order, so within a fifth counts as agreement. */
function diversityClaim(size: string, order: number, curve: CurveResult): Claim {
  const [from, to] = [snrAtBer(curve, 1e-4), snrAtBer(curve, 1e-5)];
  const value = 10 / (to.value - from.value);
  const slope = { value, margin: (value ** 2 / 10) * Math.hypot(from.margin, to.margin) };
  return {
    claim: `Diversity order of (${size}), as the slope from BER 1e-4 to 1e-5`,
    published: String(order),
    measured: shown(slope, '', 1),
    verdict: verdictWithin(order / 5, order, slope),
  };
}

function claims(curves: Curves): Claim[] {
  return [
    decibelClaim(
      'inc-US (2,6,2) over (2,2,2) at BER 1e-3',
      8.3,
      gainAtBer(curves['inc-us 2,6,2'], curves['optimal 2,2,2'], 1e-3),
    ),
    ...Object.entries(largeSystems).map(([size, gain]) =>
      decibelClaim(`inc-US (${size}) over (8,8,8) at BER 1e-2`, gain, gainAtBer(curves[size], curves['8,8,8'], 1e-2)),
    ),
    ...diversityLines.map(({ size, order }) => diversityClaim(size, order, curves[`optimal ${size}`])),
    ...diversityLines.map(({ size, order, constant }) =>
      decibelClaim(
        `SNR at BER 1e-5 of (${size}), against the line of Fig. 2`,
        Number(((10 * Math.log10(constant / 1e-5)) / order).toFixed(1)),
        snrAtBer(curves[`optimal ${size}`], 1e-5),
      ),
    ),
  ];
}

export const kim: Paper = {
  citation: 'Kim 2022',
  requests: {
    ...Object.fromEntries(
      diversityLines.map(({ size, snrDb }) => [`optimal ${size}`, system('optimal', size, snrDb, 2.5e7)]),
    ),
    'inc-us 2,6,2': system('inc-us', '2,6,2', steps(4, 1.5, 16), 5e6),
    '8,8,8': system('inc-us', '8,8,8', steps(4, 2, 28), 5e6),
    ...Object.fromEntries(
      Object.keys(largeSystems).map((size) => [size, system('inc-us', size, steps(4, 1.5, 20.5), 2e6)]),
    ),
    'refined 8,12,8': system('refined', '8,12,8', steps(4, 1.5, 20.5), 2e6),
  },
  claims,
  charts: (curves) => [
    {
      title: 'Kim 2022, Fig. 2: (antennas, users, served), QPSK',
      xLabel: snrLabel,
      yLabel: 'Bit error rate',
      logarithmic: true,
      series: [
        ...diversityLines.map(({ size }) => berSeries(`optimal (${size})`, curves[`optimal ${size}`])),
        berSeries('inc-us (2,6,2)', curves['inc-us 2,6,2'], 'snrDb', true),
      ],
    },
    {
      title: 'Kim 2022, Fig. 5: eight users served',
      xLabel: snrLabel,
      yLabel: 'Bit error rate',
      logarithmic: true,
      series: [
        berSeries('no selection (8,8,8)', curves['8,8,8']),
        ...Object.keys(largeSystems).map((size) => berSeries(`inc-us (${size})`, curves[size])),
        berSeries('refined (8,12,8)', curves['refined 8,12,8'], 'snrDb', true),
      ],
    },
  ],
};
