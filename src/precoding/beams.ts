import { heap } from '../kernels/arena.js';
import { complex, Matrix } from '../linalg/matrix.js';
import { dotRows, entryPower, rowPower } from '../linalg/products.js';

/**
 * A precoder W = directionsᴴ · diag(scales). A complex direction is one stream.
 * A quaternion direction is an STLC user, and makes two columns of W.
 */
export interface Beams {
  /** [stream, tx] */
  directions: Matrix;
  scales: readonly number[];
}

export function directionPowers(directions: Matrix): number[] {
  const powers: number[] = [];
  for (let i = 0; i < directions.rows; i++) powers.push(rowPower(directions, i));
  return powers;
}

/** The shape of W. */
export function precoderShape({ directions }: Beams): number[] {
  return [directions.columns, (directions.rows * directions.width) / 2];
}

/** Writes W as interleaved [tx, stream]. The quaternion d₀ + d₁j becomes the pair (d₀*, −d₁). */
export function writePrecoder({ directions, scales }: Beams, out: Float64Array): void {
  const { rows, columns, width } = directions;
  const values = heap;
  for (let stream = 0; stream < rows; stream++) {
    const scale = scales[stream];
    let from = directions.address(stream, 0);
    for (let tx = 0, to = stream * width; tx < columns; tx++, from += width, to += rows * width) {
      // Adding 0 turns −0 into 0.
      out[to] = scale * values[from] + 0;
      out[to + 1] = 0 - scale * values[from + 1];
      if (width === complex) continue;
      out[to + 2] = 0 - scale * values[from + 2];
      out[to + 3] = 0 - scale * values[from + 3];
    }
  }
}

/** The noise power after combining, against a transmit power of 1: an STLC receiver adds two slots. */
export function noisePower(channel: Matrix, snr: number): number {
  return channel.width / 2 / snr;
}

/** Each stream's SINR through A = H·W, where row i of `effective` is the channel that stream i is received on. */
export function streamSinrs(effective: Matrix, { directions, scales }: Beams, noise: number): number[] {
  const received = Matrix.uninitialised(directions.rows, 1, directions.width);
  const sinrs: number[] = [];
  for (let i = 0; i < effective.rows; i++) {
    dotRows(directions, effective.row(i), received);
    let interference = 0;
    for (let j = 0; j < directions.rows; j++) {
      if (j !== i) interference += scales[j] * scales[j] * entryPower(received, j, 0);
    }
    sinrs.push((scales[i] * scales[i] * entryPower(received, i, 0)) / (interference + noise));
  }
  return sinrs;
}
