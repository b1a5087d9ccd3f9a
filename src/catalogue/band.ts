import { entryCount, type Tensor } from '../core/tensor.js';
import type { Encoding } from '../formats/encoding.js';
import { mergePrecoderParts, precodeSubbands } from '../selection/precoders/index.js';
import type { PrecoderAlgorithm } from '../selection/precoders/types.js';
import { algorithmAt } from './algorithms.js';
import { type Answer, answerWith, inCallersTerms } from './answer.js';
import type { Call, Presentation } from './call.js';

export type BandPart = ReturnType<typeof precodeSubbands>;

/** A run of a tensor's first axis, in memory of its own so that it can be transferred. */
export interface Share {
  first: number;
  tensor: Tensor;
}

/** Cuts the first axis into at most `ways` runs, whose lengths differ by one at most. */
export function shareOut(tensor: Tensor, ways: number): Share[] {
  const [length, ...rest] = tensor.shape;
  const count = Math.min(ways, length);
  if (count === 1) return [{ first: 0, tensor }];
  const size = 2 * entryCount(rest);
  return Array.from({ length: count }, (_, i) => {
    const first = Math.floor((i * length) / count);
    const end = Math.floor(((i + 1) * length) / count);
    return { first, tensor: { shape: [end - first, ...rest], data: tensor.data.slice(first * size, end * size) } };
  });
}

/** A precoder makes no decision for the band, so its subbands can be computed apart. */
export function splitsBySubband({ route, channel }: Call): boolean {
  return channel.shape.length === 4 && channel.shape[0] > 1 && algorithmAt(route).family === 'precoders';
}

/** @param call one whose channel is the subbands from `first` on */
export function precodeShare({ route, channel, options, presentation }: Call, first: number): BandPart {
  const algorithm = algorithmAt(route).name as PrecoderAlgorithm;
  return inCallersTerms(presentation, () => precodeSubbands(algorithm, channel, options, first));
}

export function answerBand(parts: BandPart[], presentation: Presentation, encoding: Encoding): Answer {
  return answerWith(() => inCallersTerms(presentation, () => mergePrecoderParts(parts)), presentation, encoding);
}
