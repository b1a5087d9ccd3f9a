import { range } from '../../core/numbers.js';
import { type DoubleTensor, zeroTensor } from '../../core/tensor.js';
import type { Encoding } from '../../selection/pim/types.js';
import type { Constellation } from '../constellation.js';

/**
 * The information vectors open to one user (Duarte et al. 2022, section II). The first bits of a word number a
 * column of the encoding matrix, in plain binary; the rest label the symbols on its positions, lowest position first.
 */
export interface PimCodebook {
  alphabet: Constellation;
  rxAntennas: number;
  /** The active positions of each pattern. */
  patterns: number[][];
}

/** A word as its pattern and its symbols' labels, since its bits may not fit one integer. */
export interface PimWord {
  pattern: number;
  labels: number[];
}

export function pimCodebook({ matrix }: Pick<Encoding, 'matrix'>, alphabet: Constellation): PimCodebook {
  const positions = range(matrix.length);
  const patterns = matrix[0].map((_, column) => positions.filter((position) => matrix[position][column] === 1));
  return { alphabet, rxAntennas: matrix.length, patterns };
}

export function bitsPerWord({ alphabet, patterns }: PimCodebook): number {
  return Math.log2(patterns.length) + patterns[0].length * alphabet.bitsPerSymbol;
}

/** The word whose bits are those of `value`. */
export function wordFromBits({ alphabet: { order }, patterns }: PimCodebook, value: number): PimWord {
  const active = patterns[0].length;
  const labels = range(active).map((i) => Math.floor(value / order ** (active - 1 - i)) % order);
  return { pattern: Math.floor(value / order ** active), labels };
}

/** Every word, in the order of its bits. */
export function allWords(codebook: PimCodebook): PimWord[] {
  return range(2 ** bitsPerWord(codebook)).map((value) => wordFromBits(codebook, value));
}

/** (4): the words' information vectors, as [position, word]. */
export function informationVectors(codebook: PimCodebook, words: readonly PimWord[]): DoubleTensor {
  const { points } = codebook.alphabet;
  const vectors = zeroTensor([codebook.rxAntennas, words.length]);
  words.forEach(({ pattern, labels }, slot) => {
    codebook.patterns[pattern].forEach((position, i) => {
      vectors.data[2 * (position * words.length + slot)] = points[2 * labels[i]];
      vectors.data[2 * (position * words.length + slot) + 1] = points[2 * labels[i] + 1];
    });
  });
  return vectors;
}
