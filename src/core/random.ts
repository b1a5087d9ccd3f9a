import { uniformFloat64 } from 'pure-rand/distribution/uniformFloat64';
import { uniformInt } from 'pure-rand/distribution/uniformInt';
import { xoroshiro128plusFromState } from 'pure-rand/generator/xoroshiro128plus';
import type { RandomGenerator } from 'pure-rand/types/RandomGenerator';
import { type DoubleTensor, zeroTensor } from './tensor.js';

function avalanche(word: number): number {
  const once = Math.imul(word ^ (word >>> 16), 0x85ebca6b);
  const twice = Math.imul(once ^ (once >>> 13), 0xc2b2ae35);
  return twice ^ (twice >>> 16);
}

/** One word of generator state. Unhashed, neighbouring seeds give correlated first draws. */
function stateWord(lane: number, keys: readonly number[]): number {
  let word = Math.imul(lane, 0x9e3779b9);
  for (const key of keys) word = avalanche(avalanche(word ^ key) + Math.floor(key / 2 ** 32) + lane);
  return word;
}

/** A reproducible stream of draws. */
export class Random {
  private readonly generator: RandomGenerator;

  /** @param keys safe integers, such as a seed and a trial number; each list names its own stream */
  constructor(...keys: number[]) {
    this.generator = xoroshiro128plusFromState([1, 2, 3, 4].map((lane) => stateWord(lane, keys)));
  }

  /** Uniform on [0, 1). */
  uniform(): number {
    return uniformFloat64(this.generator);
  }

  /** Uniform on 0 … size − 1. */
  below(size: number): number {
    return uniformInt(this.generator, 0, size - 1);
  }

  /** `count` distinct entries of `items`, in random order. */
  sample(items: readonly number[], count: number): number[] {
    const pool = [...items];
    for (let i = 0; i < count; i++) {
      const pick = i + this.below(pool.length - i);
      [pool[i], pool[pick]] = [pool[pick], pool[i]];
    }
    return pool.slice(0, count);
  }

  /** Independent CN(0, variance) entries, by the polar method. */
  gaussianTensor(shape: readonly number[], variance: number = 1): DoubleTensor {
    const tensor = zeroTensor(shape);
    for (let i = 0; i < tensor.data.length; ) {
      const re = 2 * this.uniform() - 1;
      const im = 2 * this.uniform() - 1;
      const power = re * re + im * im;
      if (power >= 1 || power === 0) continue;
      const gain = Math.sqrt((-variance * Math.log(power)) / power);
      tensor.data[i++] = gain * re;
      tensor.data[i++] = gain * im;
    }
    return tensor;
  }
}
