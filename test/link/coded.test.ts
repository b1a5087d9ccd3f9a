import { describe, expect, it } from 'vitest';
import { range, sum } from '../../src/core/numbers.js';
import { Random } from '../../src/core/random.js';
import * as link from '../../src/link/index.js';
import { zfUsers } from '../../src/selection/zf-users/index.js';

const qpsk = link.constellation('qpsk');

describe('the repeat-accumulate code', () => {
  const code = { infoBits: 2, source: Int32Array.of(0, 1, 1, 0), place: Int32Array.of(3, 0, 1, 2) };

  it('repeats, accumulates and interleaves', () => {
    // Inputs 1 0 0 1 accumulate to 1 1 1 0, which go to places 3 0 1 2.
    expect([...link.encode(code, [1, 0])]).toEqual([1, 1, 0, 1]);
  });

  it('recovers a word with 30% of its bits erased', () => {
    const random = new Random(1);
    const long = link.randomCode(500, 4, random);
    const bits = link.randomLabels(2, 500, random);
    const observed = Float64Array.from(link.encode(long, bits), (bit) => (random.uniform() < 0.3 ? 0 : 1 - 2 * bit));
    expect([...new link.RepeatAccumulateDecoder(long).decode((_, messages) => messages.set(observed), 40)]).toEqual(
      bits,
    );
  });

  it('tells the demodulator of a bit that the rest of the word fixes', () => {
    // Each input enters twice, so the last output, at place 2, is always 0.
    const words = range(4).map((value) => link.encode(code, [value >> 1, value & 1]));
    for (const word of words) {
      const observed = Float64Array.from(word, (bit, place) => (place === 2 ? 0 : 1 - 2 * bit));
      let prior = 0;
      const demodulate = (priors, messages) => {
        prior = priors[2];
        messages.set(observed);
      };
      new link.RepeatAccumulateDecoder(code).decode(demodulate, 4);
      expect(prior).toBeCloseTo(1, 6);
    }
  });
});

describe('the demodulators', () => {
  const knowledge = { blockSlots: 3, amplitude: 0.9, noisePower: 0.5, interferencePower: 1.3, servedShare: 0.4 };

  /** (18), (19) and (23) to (25), term by term. */
  function literal(kind, { data }, priors, bit) {
    const density = (slot, re, im, power) =>
      Math.exp(-((data[2 * slot] - re) ** 2 + (data[2 * slot + 1] - im) ** 2) / power) / (Math.PI * power);
    const likelihood = (slot, label, served) =>
      served
        ? density(slot, 0.9 * qpsk.points[2 * label], 0.9 * qpsk.points[2 * label + 1], 0.5)
        : density(slot, 0, 0, 1.8);
    const bitOf = (label, index) => (index % 2 === 0 ? label >> 1 : label & 1);
    const chance = (label, index) => (1 + priors[index] * (1 - 2 * bitOf(label, index))) / 2;
    const evidence = (slot, served) =>
      sum(
        range(4).map(
          (label) => likelihood(slot, label, served) * chance(label, 2 * slot) * chance(label, 2 * slot + 1),
        ),
      );
    const own = bit >> 1;
    const rest = range(3)
      .map((i) => own - (own % 3) + i)
      .filter((slot) => slot !== own);
    let weights = [0.6, 0.4].map((prior, served) =>
      rest.reduce((product, slot) => product * evidence(slot, served), prior),
    );
    if (kind === 'hard') weights = weights[1] > weights[0] ? [0, 1] : [1, 0];
    const totals = [0, 0];
    for (const label of range(4)) {
      const mixture = weights[0] * likelihood(own, label, 0) + weights[1] * likelihood(own, label, 1);
      totals[bitOf(label, bit)] += mixture * chance(label, bit ^ 1);
    }
    return (totals[0] - totals[1]) / (totals[0] + totals[1]);
  }

  it.each(['soft', 'hard'])("%s equals the paper's sums", (kind) => {
    const random = new Random(2);
    const received = random.gaussianTensor([30], 1.5);
    const priors = Float64Array.from(range(60), () => 1.8 * random.uniform() - 0.9);
    const messages = new Float64Array(60);
    link.demodulator(kind, received, knowledge, new Uint8Array(10))(priors, messages);
    expect(messages.some((message) => Math.abs(message) > 0.5)).toBe(true);
    for (const bit of range(60)) expect(messages[bit]).toBeCloseTo(literal(kind, received, priors, bit), 10);
  });

  it.each([1e-30, 1e30])('stay finite over a long block at a noise power of %d', (noisePower) => {
    const received = new Random(3).gaussianTensor([4096]);
    const messages = new Float64Array(8192);
    const extreme = { ...knowledge, blockSlots: 4096, noisePower };
    link.demodulator('soft', received, extreme, Uint8Array.of(1))(new Float64Array(8192).fill(1 - 1e-12), messages);
    expect(messages.every((message) => Math.abs(message) <= 1)).toBe(true);
  });
});

it("scales a frame by the codeword's energy, not each block's", () => {
  const random = new Random(4);
  const code = link.randomCode(21, 2, random);
  const blocks = [];
  const frame = link.sendCodedFrame(
    code,
    5,
    8,
    (symbols) => {
      const channel = random.gaussianTensor([5, 1, 3]);
      blocks.push(zfUsers('data-dependent', channel, { count: 2, symbols }));
      return { channel, schedule: blocks.at(-1) };
    },
    random,
  );
  const penalty = sum([8, 8, 5].map((slots, block) => slots * blocks[block].objective.value)) / 21;
  expect(frame.link).toMatchObject({ amplitude: expect.closeTo(penalty ** -0.5, 10), servedShare: 0.4 });
  for (const slot of range(21)) {
    for (const user of blocks[slot >> 3].users) {
      const word = link.encode(code, frame.bits[user]);
      const sent = qpsk.points[2 * (2 * word[2 * slot] + word[2 * slot + 1])];
      expect(frame.signal.data[2 * (21 * user + slot)]).toBeCloseTo(sent / Math.sqrt(penalty), 9);
    }
  }
});
