import { invalidField } from '../../core/errors.js';
import { tensorSlice } from '../../core/tensor.js';
import { writeNpy } from '../../formats/files/npy-writer.js';
import { writeTensor } from '../../formats/tensor-writer.js';
import { drawChannel } from '../../link/channel-model.js';
import { checkBounds } from '../../simulation/bounds.js';
import { channelModel } from '../../simulation/experiments/subbands.js';
import type { Values } from '../../simulation/fields.js';
import { Trial } from '../../simulation/plan.js';
import { resolveFields } from '../../simulation/scenario.js';
import { sizeLimits } from '../../simulation/simulate.js';
import { channelCommandFields } from './channel-fields.js';
import { extensionOf, prepareOutput, writeOutput } from './files.js';
import { combinations } from './options.js';

/** Writes [user, rx, tx], after a subband axis if there are several. The JSON is a nested tensor, ready to post. */
export function channelCommand(flags: { out?: string } & Record<string, unknown>): void {
  const [given, another] = combinations(channelCommandFields, flags);
  if (another) {
    const name = Object.keys(given).find((key) => given[key] !== another[key]) as string;
    throw invalidField(name, `${name} has several values, but this command writes one channel; give one`);
  }
  const values = resolveFields(channelCommandFields, given) as Values<typeof channelCommandFields>;
  if (values.estimate !== values.csiErrorVariance > 0) {
    throw invalidField(
      'estimate',
      'give --estimate and --csi-error-variance together for the estimate, or neither for the true channel',
    );
  }
  const model = { ...channelModel(values), variance: values.variance };
  checkBounds({ model, symbolEntries: 0, stepMs: 0 }, sizeLimits);
  const { out } = flags;
  if (out !== undefined) prepareOutput(out, ['.json', '.npy']);
  const { estimate } = drawChannel(model, new Trial(values.seed, values.trial).random('channel'));
  const channel = values.subbands > 1 ? estimate : tensorSlice(estimate, 0);
  const json = (): string => `${JSON.stringify(writeTensor(channel, 'nested', false))}\n`;
  if (out === undefined) process.stdout.write(json());
  else writeOutput(out, extensionOf(out) === '.npy' ? writeNpy(channel) : json());
}
