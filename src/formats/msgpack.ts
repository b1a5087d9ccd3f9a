import { Packr } from 'msgpackr/pack';
import { Unpackr } from 'msgpackr/unpack';
import { SchedulerError } from '../core/errors.js';
import type { Limits } from '../core/limits.js';
import { scanMsgpack } from './msgpack-scan.js';
import { checkStructure } from './structure-limits.js';

const unpacker = new Unpackr({ useRecords: false, mapsAsObjects: true, int64AsType: 'number' });
const packer = new Packr({ useRecords: false, variableMapSize: true });

/** The packer fills one buffer with message after message. A message past this size takes the buffer with it. */
export const sharedMessageBytes = 2 ** 16;

/** Whether the first byte opens a small map, as no channel file's does. */
export function looksLikeMsgpack(bytes: Uint8Array): boolean {
  return bytes[0] > 0x80 && bytes[0] <= 0x8f;
}

/** Raw bytes in the result are views of `bytes`. */
export function parseMsgpack(bytes: Uint8Array, limits: Limits): unknown {
  checkStructure(scanMsgpack(bytes), limits);
  try {
    return unpacker.unpack(bytes);
  } catch (error) {
    const reason = (error as Error).message.slice(0, 100);
    throw new SchedulerError('malformed_body', `the body is not a MessagePack request (${reason}); use text keys`);
  }
}

export function writeMsgpack(value: unknown): Uint8Array {
  const bytes = packer.pack(value);
  if (bytes.length > sharedMessageBytes) packer.useBuffer(Buffer.allocUnsafeSlow(sharedMessageBytes));
  return bytes;
}
