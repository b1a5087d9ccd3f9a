import type { DoubleTensor } from '../../core/tensor.js';
import type { Demodulator } from './repeat-accumulate.js';

export type DemodulatorKind = 'soft' | 'hard' | 'genie';

/** What a user knows of the link (Takeuchi and Kawabata, section 4.2). */
export interface LinkKnowledge {
  blockSlots: number;
  /** 1/√E: the amplitude of a served user's symbols. */
  amplitude: number;
  /** N₀. */
  noisePower: number;
  /** σ²/E: what reaches a user who is not served. */
  interferencePower: number;
  /** p(a = 1). */
  servedShare: number;
}

/** Likelihood ratios are capped at e^±LOG_CAP, far past certainty, so that their products stay finite. */
const LOG_CAP = 200;

function cappedExp(exponent: number): number {
  return Math.exp(Math.max(-LOG_CAP, Math.min(LOG_CAP, exponent)));
}

/** For a served QPSK user, the message about each bit: tanh of half its log-likelihood ratio. */
function servedMessages({ data }: DoubleTensor, { amplitude, noisePower }: LinkKnowledge): Float64Array {
  const slope = (Math.SQRT2 * amplitude) / noisePower;
  // A first bit of 0 lies to the left and a second bit of 0 above.
  return data.map((value, i) => Math.tanh((i % 2 === 0 ? -slope : slope) * value));
}

/** (23): each slot's likelihood if served, with uniform symbols, over its likelihood if not. */
function servedRatios({ data }: DoubleTensor, served: Float64Array, link: LinkKnowledge): Float64Array {
  const { noisePower } = link;
  const level = link.amplitude * Math.SQRT1_2;
  const idlePower = noisePower + link.interferencePower;
  const ratios = new Float64Array(data.length / 2);
  for (let slot = 0; slot < ratios.length; slot++) {
    const re = Math.abs(data[2 * slot]);
    const im = Math.abs(data[2 * slot + 1]);
    const exponent = (re * re + im * im) / idlePower - ((re - level) ** 2 + (im - level) ** 2) / noisePower;
    const nearestPointShare = (1 + Math.abs(served[2 * slot])) * (1 + Math.abs(served[2 * slot + 1]));
    ratios[slot] = (cappedExp(exponent) * idlePower) / (noisePower * nearestPointShare);
  }
  return ratios;
}

/** (18) to (25): infers from the rest of each block whether the user was served, and weighs each slot by that. */
function blindDemodulator(received: DoubleTensor, link: LinkKnowledge, hard: boolean): Demodulator {
  const served = servedMessages(received, link);
  const ratios = servedRatios(received, served, link);
  const priorLogOdds = Math.log(link.servedShare / (1 - link.servedShare));
  return (priors, messages) => {
    for (let start = 0; start < ratios.length; start += link.blockSlots) {
      const end = Math.min(start + link.blockSlots, ratios.length);
      let logOdds = priorLogOdds;
      let product = 1;
      for (let slot = start; slot < end; slot++) {
        product *= ratios[slot] * (1 + priors[2 * slot] * served[2 * slot]);
        product *= 1 + priors[2 * slot + 1] * served[2 * slot + 1];
        if (product > 1e-100 && product < 1e100) continue;
        logOdds += Math.log(product);
        product = 1;
      }
      const odds = Math.exp(Math.min(3 * LOG_CAP, logOdds + Math.log(product)));
      for (let bit = 2 * start; bit < 2 * end; bit += 2) {
        // Dividing by a bit's own factor leaves it out of the message about itself.
        const first = 1 + priors[bit] * served[bit];
        const second = 1 + priors[bit + 1] * served[bit + 1];
        if (hard) {
          const decision = Number(odds > ratios[bit >> 1] * first * second);
          messages[bit] = decision * served[bit];
          messages[bit + 1] = decision * served[bit + 1];
        } else {
          messages[bit] = (served[bit] * odds) / (odds + first);
          messages[bit + 1] = (served[bit + 1] * odds) / (odds + second);
        }
      }
    }
  };
}

/**
 * @param received [slot], one user's QPSK codeword
 * @param servedBlocks 1 for each block that served the user; only the genie looks at it
 */
export function demodulator(
  kind: DemodulatorKind,
  received: DoubleTensor,
  link: LinkKnowledge,
  servedBlocks: Uint8Array,
): Demodulator {
  if (kind !== 'genie') return blindDemodulator(received, link, kind === 'hard');
  const bitsPerBlock = 2 * link.blockSlots;
  const known = servedMessages(received, link).map(
    (message, i) => message * servedBlocks[Math.floor(i / bitsPerBlock)],
  );
  return (_priors, messages) => messages.set(known);
}
