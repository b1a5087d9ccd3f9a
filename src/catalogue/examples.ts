import { Random } from '../core/random.js';
import type { DoubleTensor } from '../core/tensor.js';
import { type WrittenTensor, writeTensor } from '../formats/tensor-writer.js';
import type { ExampleRecipe, Fields } from './entry.js';

function drawn(seed: number, shape: readonly number[], quantise: (part: number) => number): WrittenTensor {
  const tensor: DoubleTensor = { shape, data: new Random(seed).gaussianTensor(shape).data.map(quantise) };
  return writeTensor(tensor, 'nested', false);
}

/** A Rayleigh channel to two decimals, short enough to read. */
export function exampleChannel(shape: readonly number[]): WrittenTensor {
  return drawn(1, shape, (part) => Math.round(100 * part) / 100 + 0);
}

export function exampleRequest({ shape, fields, slots }: ExampleRecipe): Fields {
  const symbols = slots && drawn(2, [shape[0], slots], (part) => Math.sign(part) * Math.SQRT1_2);
  return { ...fields, channel: exampleChannel(shape), ...(symbols && { symbols }) };
}

export function exampleBatch(): Fields {
  return {
    route: '/v1/stlc/users/inc-us',
    channels: exampleChannel([2, 4, 2, 3]),
    parameters: { count: 2, snrDb: 10 },
    overrides: [{}, { count: 3 }],
  };
}
