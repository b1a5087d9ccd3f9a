import fc from 'fast-check';
import { Packr } from 'msgpackr';
import { expect, it } from 'vitest';
import { defaultLimits } from '../../src/core/limits.js';
import { parseJson } from '../../src/formats/json.js';
import { parseMsgpack } from '../../src/formats/msgpack.js';
import { scanMsgpack } from '../../src/formats/msgpack-scan.js';

const packer = new Packr({ useRecords: false, variableMapSize: true });

function depthOf(value) {
  return typeof value === 'object' && value !== null ? 1 + Math.max(0, ...Object.values(value).map(depthOf)) : 0;
}

it('scans MessagePack to its exact end and depth', () => {
  const property = fc.property(fc.jsonValue({ maxDepth: 5, depthSize: 'max' }), (value) => {
    const bytes = packer.pack(value);
    expect(scanMsgpack(bytes).depth).toBe(depthOf(value));
    expect(() => scanMsgpack(bytes.subarray(0, -1))).toThrow('stops short');
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});

it('reads every width of MessagePack number and length', () => {
  const numbers = [200, 60_000, 2 ** 31, -100, -30_000, -(2 ** 30), 0.1];
  const long = [40, 300, 70_000].flatMap((length) => ['x'.repeat(length), Buffer.alloc(length), Array(length).fill(1)]);
  expect(JSON.stringify(parseMsgpack(packer.pack([numbers, long]), defaultLimits))).toBe(
    JSON.stringify([numbers, long]),
  );
  expect(parseMsgpack(Buffer.from('93ca3fc00000cf0000000000000008d3fffffffffffffffe', 'hex'), defaultLimits)).toEqual([
    1.5, 8, -2,
  ]);
});

it('is not misled by brackets, quotes or NaN inside JSON strings', () => {
  const text = fc.array(fc.constantFrom('"', '\\', '['.repeat(20), 'NaN', 'é')).map((parts) => parts.join(''));
  const property = fc.property(fc.array(text), (strings) => {
    expect(parseJson(Buffer.from(JSON.stringify(strings)), defaultLimits)).toEqual(strings);
  });
  fc.assert(property, { seed: 1 });
});

it('counts values and lists before building them', () => {
  const limits = { ...defaultLimits, maxEntries: 1 };
  expect(() => parseJson(Buffer.from(`[${'0,'.repeat(1_100_000)}0]`), limits)).toThrow('1 complex entries');
  expect(() => parseJson(Buffer.from(`[${'[],'.repeat(2 ** 21)}0]`), defaultLimits)).toThrow('flat or packed');
});
