import { sum } from '../core/numbers.js';
import { writeMsgpack } from './msgpack.js';

export const mediaTypes = { json: 'application/json', msgpack: 'application/msgpack' } as const;

/** How a reply is written. */
export type Encoding = keyof typeof mediaTypes;

export function encode(value: object, encoding: Encoding): string | Uint8Array {
  return encoding === 'json' ? JSON.stringify(value) : writeMsgpack(value);
}

/** Encoded values as a run of list items, with no brackets or header, so that runs can be joined in turn. */
export function joinItems(items: readonly (string | Uint8Array)[], encoding: Encoding): Uint8Array {
  const separator = Buffer.from(encoding === 'json' ? ',' : '');
  const bytes = items.map((item) => (typeof item === 'string' ? Buffer.from(item) : item));
  return Buffer.concat(bytes.flatMap((item, i) => (i === 0 ? [item] : [separator, item])));
}

/** `{results: [...]}` around runs that hold `count` items in all. */
export function encodeResults(runs: readonly Uint8Array[], count: number, encoding: Encoding): Uint8Array[] {
  if (encoding === 'json') {
    return [...runs.flatMap((run, i) => [Buffer.from(i === 0 ? '{"results":[' : ','), run]), Buffer.from(']}')];
  }
  // A map of one, a key of seven letters, and a list with a 32-bit length.
  const opening = Buffer.from('\x81\xa7results\xdd\0\0\0\0', 'latin1');
  opening.writeUInt32BE(count, opening.length - 4);
  return [opening, ...runs];
}

/** Base64 runs can be joined only if each but the last encodes a multiple of this many bytes. */
export const base64Group = 3;

/** MessagePack's shortest header for raw bytes. */
function binaryHeader(length: number): Buffer {
  const [marker, size] = length < 2 ** 8 ? [0xc4, 1] : length < 2 ** 16 ? [0xc5, 2] : [0xc6, 4];
  const header = Buffer.alloc(1 + size, marker);
  header.writeUIntBE(length, 1, size);
  return header;
}

/** An encoded reply whose first packed tensor has empty data, with the encoded `runs` put in its place. */
export function fillPackedData(reply: Uint8Array, runs: readonly Uint8Array[], encoding: Encoding): Uint8Array[] {
  const body = Buffer.from(reply.buffer, reply.byteOffset, reply.length);
  if (encoding === 'json') {
    const gap = body.indexOf('"data":""') + '"data":"'.length;
    return [body.subarray(0, gap), ...runs, body.subarray(gap)];
  }
  const gap = body.indexOf('\xa4data\xc4\0\xa5order', 0, 'latin1') + '\xa4data'.length;
  return [body.subarray(0, gap), binaryHeader(sum(runs.map((run) => run.length))), ...runs, body.subarray(gap + 2)];
}
