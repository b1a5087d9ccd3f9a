import { sum } from '../../core/numbers.js';

/**
 * Joung's (2018) SINR (53a), which averages over the channel's phases. Without channel error it is (46).
 * @param gains [user][tx]
 * @param snr the total; the paper's σx²/σz² is the share of one user that has a channel
 */
export function modelSinrs(
  gains: readonly Float64Array[],
  allocation: readonly (readonly number[])[],
  errorVariances: readonly number[],
  snr: number,
): number[] {
  const perUserSnr = snr / Math.max(1, gains.filter((row) => sum(row) > 0).length);
  const trueGains = allocation.map((antennas, user) => sum(antennas.map((antenna) => gains[user][antenna])));
  const estimatedGains = trueGains.map((gain, user) => gain + 2 * allocation[user].length * errorVariances[user]);
  return allocation.map((own, user) => {
    if (estimatedGains[user] === 0) return 0;
    const variance = errorVariances[user];
    let interference = (2 * variance * (2 * own.length ** 2 * variance + trueGains[user])) / estimatedGains[user];
    allocation.forEach((antennas, other) => {
      if (other === user || estimatedGains[other] === 0) return;
      for (const antenna of antennas) {
        interference +=
          ((gains[other][antenna] + 2 * errorVariances[other]) * gains[user][antenna]) / estimatedGains[other];
      }
    });
    return estimatedGains[user] / (2 / perUserSnr + interference);
  });
}
