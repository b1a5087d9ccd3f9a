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
