import { range } from '../../core/numbers.js';
import type { Random } from '../../core/random.js';

// A message about a bit is P(0) − P(1). The message about an XOR is then a product, and no step needs a logarithm.

/** Keeps two messages from contradicting each other with certainty. */
const SUREST = 1 - 1e-12;

/** A non-systematic repeat-accumulate code of rate 1/repeats, with the bit interleaver that follows it. */
export interface RepeatAccumulateCode {
  infoBits: number;
  /** For each input of the accumulator, the information bit that it repeats. */
  source: Int32Array;
  /** For each output of the accumulator, its place in the transmitted word. */
  place: Int32Array;
}

/** A code with both interleavers drawn uniformly. Up to 24 repeats keep a bit's odds within the doubles. */
export function randomCode(infoBits: number, repeats: number, random: Random): RepeatAccumulateCode {
  const positions = range(infoBits * repeats);
  const shuffled = (): Int32Array => Int32Array.from(random.sample(positions, positions.length));
  return { infoBits, source: shuffled().map((position) => position % infoBits), place: shuffled() };
}

export function encode({ source, place }: RepeatAccumulateCode, bits: ArrayLike<number>): Uint8Array {
  const word = new Uint8Array(source.length);
  for (let i = 0, state = 0; i < source.length; i++) {
    state ^= bits[source[i]];
    word[place[i]] = state;
  }
  return word;
}

/** Writes a message about each transmitted bit into `messages`, given the decoder's in `priors`. */
export type Demodulator = (priors: Float64Array, messages: Float64Array) => void;

function join(a: number, b: number): number {
  return (a + b) / (1 + a * b);
}

/** Belief propagation on one codeword. The buffers are reused from word to word. */
export class RepeatAccumulateDecoder {
  private readonly code: RepeatAccumulateCode;
  /** About the transmitted bits, in their order. */
  private readonly fromDemodulator: Float64Array;
  private readonly toDemodulator: Float64Array;
  /** About the accumulator's inputs; `toRepetition` as odds P(0)/P(1). */
  private readonly fromRepetition: Float64Array;
  private readonly toRepetition: Float64Array;
  /** About the accumulator's outputs: from the demodulator, and from the outputs before. */
  private readonly observed: Float64Array;
  private readonly forward: Float64Array;
  /** P(0)/P(1) of each information bit. */
  private readonly odds: Float64Array;

  constructor(code: RepeatAccumulateCode) {
    const buffer = (): Float64Array => new Float64Array(code.source.length);
    this.code = code;
    this.fromDemodulator = buffer();
    this.toDemodulator = buffer();
    this.fromRepetition = buffer();
    this.toRepetition = buffer();
    this.observed = buffer();
    this.forward = buffer();
    this.odds = new Float64Array(code.infoBits);
  }

  /**
   * Iterates demodulator, accumulator, repetition code.
   * @param patience stop early once this many iterations in a row change no decision
   */
  decode(demodulate: Demodulator, iterations: number, patience: number = 4): Uint8Array {
    const bits = new Uint8Array(this.code.infoBits);
    this.toDemodulator.fill(0);
    this.fromRepetition.fill(0);
    for (let iteration = 0, unchanged = 0; iteration < iterations && unchanged < patience; iteration++) {
      demodulate(this.toDemodulator, this.fromDemodulator);
      this.decodeAccumulator();
      this.decodeRepetition();
      unchanged++;
      for (let i = 0; i < bits.length; i++) {
        const bit = Number(this.odds[i] < 1);
        if (bit !== bits[i]) unchanged = 0;
        bits[i] = bit;
      }
    }
    return bits;
  }

  /** BCJR on the two-state trellis c[i] = c[i − 1] ⊕ u[i], which starts from 0. */
  private decodeAccumulator(): void {
    const { fromDemodulator, toDemodulator, fromRepetition, toRepetition, observed, forward } = this;
    const { place } = this.code;
    for (let i = 0, state = SUREST; i < place.length; i++) {
      observed[i] = SUREST * fromDemodulator[place[i]];
      forward[i] = state;
      state = join(state * fromRepetition[i], observed[i]);
    }
    for (let i = place.length - 1, backward = 0; i >= 0; i--) {
      const state = join(backward, observed[i]);
      const input = SUREST * forward[i] * state;
      toRepetition[i] = (1 + input) / (1 - input);
      toDemodulator[place[i]] = SUREST * join(forward[i] * fromRepetition[i], backward);
      backward = state * fromRepetition[i];
    }
  }

  private decodeRepetition(): void {
    const { fromRepetition, toRepetition, odds } = this;
    const { source } = this.code;
    odds.fill(1);
    for (let i = 0; i < source.length; i++) odds[source[i]] *= toRepetition[i];
    for (let i = 0; i < source.length; i++) {
      const all = odds[source[i]];
      fromRepetition[i] = (SUREST * (all - toRepetition[i])) / (all + toRepetition[i]);
    }
  }
}
