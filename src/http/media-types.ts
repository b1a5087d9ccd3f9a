import { refusal } from '../catalogue/problem.js';
import type { BodyKind } from '../formats/body.js';
import type { Encoding } from '../formats/encoding.js';
import { quote } from '../formats/wording.js';

export const fileTypes = ['application/octet-stream', 'text/csv', 'text/plain', 'application/x-www-form-urlencoded'];

/** `file` means that the content decides. So it does with no Content-Type at all. */
const kinds = new Map<string, BodyKind>([
  ['application/json', 'json'],
  ['application/msgpack', 'msgpack'],
  ['application/x-msgpack', 'msgpack'],
  ['application/vnd.msgpack', 'msgpack'],
  ...['', ...fileTypes].map((type): [string, BodyKind] => [type, 'file']),
]);

function kindOf(mediaType: string): BodyKind | undefined {
  return kinds.get(mediaType) ?? kinds.get(mediaType.split(';')[0].trim().toLowerCase());
}

export function unsupportedType(contentType: string): Error {
  return refusal(
    'unsupported_media_type',
    `Content-Type is ${quote(contentType)}; send application/json, application/msgpack, or a file's own bytes as application/octet-stream (curl --data-binary @file)`,
  );
}

export function declaredKind(contentType: string = ''): BodyKind {
  const kind = kindOf(contentType);
  if (kind === undefined) throw unsupportedType(contentType);
  return kind;
}

/** MessagePack gets MessagePack and all else JSON, unless `Accept` prefers the other. */
export function replyEncoding(kind: BodyKind, accept: string | undefined): Encoding {
  const [usual, other]: Encoding[] = kind === 'msgpack' ? ['msgpack', 'json'] : ['json', 'msgpack'];
  if (accept === undefined || accept === '*/*') return usual;
  const quality = (encoding: Encoding): number => {
    const range = accept.split(',').find((listed) => kindOf(listed) === encoding);
    return range === undefined ? 0 : Number(/;\s*q=([\d.]+)/i.exec(range)?.[1] ?? 1);
  };
  return quality(other) > quality(usual) ? other : usual;
}
