import { range } from '../../core/numbers.js';
import { pimLayout } from '../../selection/pim/patterns.js';
import { type PimPrecoding, pimPrecodings } from '../../selection/pim/types.js';
import type { Chart } from '../chart.js';
import type { ScenarioOf } from '../definitions.js';
import type { CurveRequest } from '../scenario.js';
import { decibelClaim, type Estimate, gainAtBer, smallGapClaim } from './estimates.js';
import { berSeries, type Claim, type Curves, fixedBits, type Paper, steps } from './paper.js';

/** Table I, for 2 users and QPSK: C_t, M_pos, R and L, by receive antennas and then active positions from 1. */
const table1: Record<number, string[]> = {
  4: ['4 4 8 1', '6 4 12 15', '4 4 16 1', '1 1 16 1'],
  5: ['5 4 8 5', '10 8 14 45', '10 8 18 45', '5 4 20 5', '1 1 20 1'],
};

function table1Claim(): Claim {
  const matches = [4, 5].flatMap((rx) =>
    range(rx).map((row) => {
      const { patterns, patternsUsed, positionBits, matrixCount } = pimLayout(rx, row + 1);
      return (
        [patterns.length, patternsUsed, 2 * (positionBits + 2 * (row + 1)), matrixCount].join(' ') === table1[rx][row]
      );
    }),
  );
  return {
    claim: 'Table I: patterns, bits and matrices',
    published: `${matches.length} rows`,
    measured: `${matches.filter(Boolean).length} rows equal`,
    verdict: matches.every(Boolean) ? 'agrees' : 'differs',
  };
}

/** {(txAntennas, 8), (4, 2), 2}, which sends 12 bits in a slot. */
function system(scenario: Partial<ScenarioOf<'pim'>>, channels: number, slots: number): CurveRequest {
  const cell = { txAntennas: 8, userCount: 2, rxAntennas: 4, activePositions: 2, slots };
  return { experiment: 'pim', scenario: { ...cell, ...scenario, ...fixedBits(12 * slots * channels) } };
}

function encodings(precoding: PimPrecoding, scenario: Partial<ScenarioOf<'pim'>>): CurveRequest {
  return system({ precoding, snrDb: steps(12, 4, precoding === 'zf' ? 40 : 36), ...scenario }, 80_000, 8);
}

function antennas(precoding: PimPrecoding, algorithm: ScenarioOf<'pim'>['algorithm'], channels: number): CurveRequest {
  return system(
    { precoding, algorithm, txAntennas: 20, count: 8, snrDb: precoding === 'zf' ? steps(6, 1, 15) : steps(10, 2, 30) },
    channels,
    256,
  );
}

const requests = {
  'zf random': encodings('zf', { algorithm: 'random' }),
  'zf max-snr': encodings('zf', { algorithm: 'max-snr' }),
  'bd random': encodings('bd', { algorithm: 'random' }),
  'bd max-snr': encodings('bd', { algorithm: 'max-snr' }),
  'zf joint': antennas('zf', 'joint', 300),
  'zf relaxed': antennas('zf', 'relaxed', 300),
  'zf ites-joint': antennas('zf', 'ites-joint', 300),
  'zf refined': antennas('zf', 'refined', 300),
  'bd relaxed': antennas('bd', 'relaxed', 400),
  'bd ites-relaxed': antennas('bd', 'ites-relaxed', 400),
  'bd refined': antennas('bd', 'refined', 400),
};

function chart(curves: Curves, title: string, names: string[]): Chart {
  const series = names.map((name) => berSeries(name, curves[name], 'snrPerBitDb', name.endsWith('refined')));
  return { title, xLabel: 'Transmit SNR per bit (dB)', yLabel: 'Bit error rate', logarithmic: true, series };
}

export const duarte: Paper = {
  citation: 'Duarte, Cal-Braz and Sampaio-Neto 2022',
  requests,
  claims(curves) {
    const gain = (better: string, worse: string): Estimate => gainAtBer(curves[better], curves[worse], 1e-3);
    return [
      table1Claim(),
      decibelClaim('`max-snr` over random at BER 1e-3, ZF', 1, gain('zf max-snr', 'zf random')),
      decibelClaim('The same, BD', 2.5, gain('bd max-snr', 'bd random')),
      smallGapClaim(
        'Joint over relaxed at BER 1e-3, ZF, 20 → 8',
        'nearly coincident',
        gain('zf joint', 'zf relaxed'),
        0.5,
      ),
      decibelClaim('Full search over ITES at BER 1e-3, ZF, 20 → 8', 1, gain('zf joint', 'zf ites-joint')),
      decibelClaim('The same, BD', 6, gain('bd relaxed', 'bd ites-relaxed')),
    ];
  },
  charts(curves) {
    const names = Object.keys(requests);
    const [encoded, selected] = [names.slice(0, 4), names.slice(4)];
    return [
      chart(curves, 'Duarte et al. 2022, Fig. 3: encoding matrices, {8, (4, 2), 2}', encoded),
      ...pimPrecodings.map((precoding) =>
        chart(
          curves,
          `Duarte et al. 2022, Fig. 8: 8 of 20 antennas, ${precoding.toUpperCase()}`,
          selected.filter((name) => name.startsWith(precoding)),
        ),
      ),
    ];
  },
};
