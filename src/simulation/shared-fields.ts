import { modulations } from '../link/modulation-names.js';
import {
  choice,
  flag,
  integer,
  type ListField,
  listOf,
  type NumberField,
  real,
  type Values,
  withDefault,
} from './fields.js';

type Defaulted = NumberField & { default: number };

export function txAntennas(fallback: number): Defaulted {
  return withDefault(integer('Transmit antennas.', 1, 65_536), fallback);
}

export function userCount(fallback: number): Defaulted {
  return withDefault(integer('Users in the cell.', 1, 65_536), fallback);
}

export function snrDb(fallback: readonly number[]): ListField & { default: readonly number[] } {
  const description = 'One point for each: total transmit power over the noise at one receive antenna, in dB.';
  return withDefault(listOf(real(description, -300, 300), 256), fallback);
}

export const seed = withDefault(integer('The same seed gives the same points.', 0, Number.MAX_SAFE_INTEGER), 0);

export const modulation = choice('Gray-coded. QAM of 8, 32 and 128 points is rectangular.', modulations, 'qpsk');

export const slots = withDefault(
  integer('Time slots sent through each channel draw: the fading block.', 1, 65_536),
  32,
);

export const wideband = flag('With `refined`: one decision for all subbands, in place of one for each.');

export const channelFields = {
  txCorrelation: withDefault(real('Transmit antennas i and j correlate by this to the power |i - j|.', 0, 1), 0),
  rxCorrelation: withDefault(real("The same, between a user's receive antennas.", 0, 1), 0),
  csiErrorVariance: withDefault(real("Variance of the error in each entry of the transmitter's estimate.", 0, 1e30), 0),
  subbands: withDefault(integer('Subbands of a frequency-selective channel.', 1, 65_536), 1),
  taps: integer('Equal-power delay taps, at most one per subband. Default: independent subbands.', 1, 65_536),
};
export type ChannelValues = Values<typeof channelFields>;

const LARGEST_COUNT = 1e15;

/** For the experiments that count bit errors. */
export function errorStopFields(
  trials: number,
  bits: number,
): Record<'minErrors' | 'minTrials' | 'minErrorTrials' | 'maxBits', Defaulted> {
  return {
    minErrors: withDefault(integer('A point runs until it has this many bit errors.', 1, LARGEST_COUNT), 200),
    minTrials: withDefault(integer('It also runs until it has this many trials.', 1, LARGEST_COUNT), trials),
    minErrorTrials: withDefault(
      integer('And until this many trials have held an error.', 1, LARGEST_COUNT),
      trials / 2,
    ),
    maxBits: withDefault(
      integer('It stops regardless at the trial that reaches this many bits.', 1, LARGEST_COUNT),
      bits,
    ),
  };
}

/** For the others. */
export function trials(fallback: number): Defaulted {
  return withDefault(integer('Channel draws for each point.', 1, LARGEST_COUNT), fallback);
}
