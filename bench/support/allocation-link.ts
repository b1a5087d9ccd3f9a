import type { Tensor } from '../../dist/index.js';

/**
 * Each STLC user's SINR on the true channel, from the first of its rows of A = H·W + Qᵀ·(H·W)*·Q.
 * What its own second symbol leaks into the first counts as interference.
 */
export function linkSinrsDb(channel: Tensor, precoder: Tensor, snrDb: number): number[] {
  const [tx, streams] = precoder.shape;
  const through = (row: number, stream: number): [number, number] => {
    let [re, im] = [0, 0];
    for (let antenna = 0; antenna < tx; antenna++) {
      const [h, w] = [2 * (row * tx + antenna), 2 * (antenna * streams + stream)];
      re += channel.data[h] * precoder.data[w] - channel.data[h + 1] * precoder.data[w + 1];
      im += channel.data[h] * precoder.data[w + 1] + channel.data[h + 1] * precoder.data[w];
    }
    return [re, im];
  };
  return Array.from({ length: streams / 2 }, (_, user) => {
    const powers = Array.from({ length: streams }, (_, stream) => {
      const [direct, mirrored] = [through(2 * user, stream), through(2 * user + 1, stream ^ 1)];
      const sign = stream % 2 === 0 ? 1 : -1;
      return (direct[0] + sign * mirrored[0]) ** 2 + (direct[1] - sign * mirrored[1]) ** 2;
    });
    const interference = powers.reduce((total, power, stream) => (stream === 2 * user ? total : total + power), 0);
    return 10 * Math.log10(powers[2 * user] / (interference + 2 / 10 ** (snrDb / 10)));
  });
}
