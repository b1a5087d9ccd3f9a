import type { ScenarioOf } from '../definitions.js';
import type { CurveRequest } from '../scenario.js';
import { decibelClaim, difference, gainAtBer, measured, smallGapClaim } from './estimates.js';
import { berSeries, type Paper, seriesAcross, steps } from './paper.js';

type Coded = ScenarioOf<'zf-coded'>;

const cell = { txAntennas: 16, userCount: 32, slots: 16 };
const selectors = ['yoo-goldsmith', 'data-dependent', 'refined'] as const;
const counts = [2, 4, 6, 8, 10, 12, 14, 16];

function energy(algorithm: Coded['algorithm'], count: number): CurveRequest {
  const trials = count === 16 && algorithm !== 'refined' ? 20_000 : 400;
  return { experiment: 'zf-users', scenario: { ...cell, algorithm, count, trials } };
}

/** Fig. 5. A frame is 128,000 bits. */
function coded(
  algorithm: Coded['algorithm'],
  demodulator: Coded['demodulator'],
  snrDb: number[],
  frames: number,
): CurveRequest {
  const scenario = { ...cell, algorithm, demodulator, count: 16, infoBits: 4000, repeats: 4, iterations: 40, snrDb };
  return {
    experiment: 'zf-coded',
    scenario: { ...scenario, maxBits: 128_000 * frames, minErrors: 20_000, minTrials: 8, minErrorTrials: 8 },
  };
}

const codedRequests = {
  'yoo-goldsmith, soft': coded('yoo-goldsmith', 'soft', [20, 20.5, 21, 21.5, 21.75, 22], 200),
  'data-dependent, soft': coded('data-dependent', 'soft', [19.5, 20, 20.5, 21, 21.25], 200),
  'data-dependent, hard': coded('data-dependent', 'hard', steps(19.5, 0.5, 20.5), 20),
  'data-dependent, genie': coded('data-dependent', 'genie', steps(19.5, 0.5, 20.5), 20),
  'refined, soft': coded('refined', 'soft', steps(18, 0.5, 19), 10),
};

export const takeuchi: Paper = {
  citation: 'Takeuchi and Kawabata',
  requests: {
    ...Object.fromEntries(
      selectors.flatMap((name) => counts.map((count) => [`${name} ${count}`, energy(name, count)])),
    ),
    ...codedRequests,
  },
  claims(curves) {
    const [conventional, proposed] = ['yoo-goldsmith 16', 'data-dependent 16'].map((name) =>
      measured(curves[name], 'energyPenaltyDb'),
    );
    const soft = curves['data-dependent, soft'];
    return [
      decibelClaim(
        'Data-dependent over Yoo-Goldsmith in energy, 16 of 32 users',
        0.8,
        difference(conventional, proposed),
      ),
      decibelClaim('The same, coded, at BER 1e-4', 0.8, gainAtBer(soft, curves['yoo-goldsmith, soft'], 1e-4)),
      smallGapClaim(
        'Genie over soft demodulation at BER 1e-2',
        'close',
        gainAtBer(curves['data-dependent, genie'], soft, 1e-2),
        0.5,
      ),
      smallGapClaim(
        'Soft over hard demodulation at BER 1e-2',
        'slightly better',
        gainAtBer(soft, curves['data-dependent, hard'], 1e-2),
        0.5,
      ),
    ];
  },
  charts: (curves) => [
    {
      title: 'Takeuchi and Kawabata, after Fig. 3: 32 users, 16 antennas, 16 slots',
      xLabel: 'Users served',
      yLabel: 'Energy penalty per served user (dB)',
      series: selectors.map((name) => {
        const { points } = seriesAcross(
          name,
          counts.map((count) => curves[`${name} ${count}`]),
          'count',
          'energyPenaltyDb',
        );
        return {
          label: name,
          dashed: name === 'refined',
          points: points.map(({ x, y }) => ({ x, y: y - 10 * Math.log10(x) })),
        };
      }),
    },
    {
      title: 'Takeuchi and Kawabata, Fig. 5: rate 1/4, 4000 bits, 16 served',
      xLabel: 'Transmit SNR per information bit (dB)',
      yLabel: 'Bit error rate',
      logarithmic: true,
      series: Object.keys(codedRequests).map((name) =>
        berSeries(name, curves[name], 'snrPerBitDb', name.startsWith('refined')),
      ),
    },
  ],
};
