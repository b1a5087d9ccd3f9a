import { flag, integer, real, withDefault } from '../../simulation/fields.js';
import { channelFields, seed, txAntennas, userCount } from '../../simulation/shared-fields.js';

/** The flags of the `channel` command. */
export const channelCommandFields = {
  userCount: userCount(12),
  rxAntennas: withDefault(integer("Each user's receive antennas.", 1, 8), 2),
  txAntennas: txAntennas(8),
  variance: withDefault(real('Of each entry. The zf experiments use 1/txAntennas.', 1e-30, 1e30), 1),
  ...channelFields,
  estimate: flag('Write the estimate, with its error, in place of the true channel.'),
  seed,
  trial: withDefault(integer('Which fading block: the one that this trial of a simulation draws.', 0, 1e15), 0),
};
