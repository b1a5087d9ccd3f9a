import { damaged } from '../faults.js';
import { inflate } from '../inflate.js';
import { unsupported } from './cursor.js';

const filters = { deflate: 1, shuffle: 2, fletcher32: 3 } as const;
const checksumBytes: number = 4;

export function checkFilters(ids: readonly number[]): void {
  const known: number[] = Object.values(filters);
  const other = ids.find((id) => !known.includes(id));
  if (other !== undefined) throw unsupported(`HDF5 filter ${other}`);
  if (new Set(ids).size < ids.length) throw unsupported('one HDF5 filter twice');
}

/** Recovers a chunk of `byteCount` bytes from what the filters `ids` made of it. */
export function undoFilters(stored: Uint8Array, ids: number[], byteCount: number, entryBytes: number): Uint8Array {
  // Deflate barely grows its input. Without this bound, every chunk could point at one long stream.
  if (stored.length > 2 * byteCount + 64) throw damaged('.mat', 'a chunk is too long');
  let bytes = stored;
  for (const id of ids.toReversed()) {
    if (id === filters.deflate) bytes = inflate('.mat', bytes, byteCount + checksumBytes);
    else if (id === filters.shuffle) bytes = unshuffle(bytes, entryBytes);
    // The Fletcher checksum is dropped unread: it comes with deflate, which checks its own.
    else bytes = bytes.subarray(0, -checksumBytes);
  }
  if (bytes.length !== byteCount) throw damaged('.mat', 'a chunk has the wrong size');
  return bytes;
}

/** The shuffle filter stores the first byte of every entry, then the second, and so on. */
function unshuffle(shuffled: Uint8Array, entryBytes: number): Uint8Array {
  const bytes = new Uint8Array(shuffled);
  const count = Math.floor(bytes.length / entryBytes);
  for (let byte = 0; byte < entryBytes; byte++) {
    for (let entry = 0; entry < count; entry++) bytes[entry * entryBytes + byte] = shuffled[byte * count + entry];
  }
  return bytes;
}
