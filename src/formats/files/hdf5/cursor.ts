import type { SchedulerError } from '../../../core/errors.js';
import { latin1 } from '../bytes.js';
import { damaged, unusable } from '../faults.js';

const maxNameBytes: number = 4096;

/** A sound HDF5 file, outside the part of the format that this reader covers. */
export function unsupported(feature: string): SchedulerError {
  return unusable(`the v7.3 .mat file uses ${feature}, which cannot be read here; load it and save it with -v7`);
}

/** Reads little-endian fields in turn, and never past the end. */
export class Cursor {
  constructor(
    private readonly bytes: Uint8Array,
    private offset: number = 0,
  ) {}

  get remaining(): number {
    return this.bytes.length - this.offset;
  }

  skip(byteCount: number): this {
    if (byteCount > this.remaining) throw damaged('.mat', 'an HDF5 structure runs past its end');
    this.offset += byteCount;
    return this;
  }

  take(byteCount: number): Uint8Array {
    this.skip(byteCount);
    return this.bytes.subarray(this.offset - byteCount, this.offset);
  }

  /** Inexact above 2^53, where a value is past every bound anyway. */
  uint(byteCount: number): number {
    this.skip(byteCount);
    let value = 0;
    for (let i = 1; i <= byteCount; i++) value = value * 256 + this.bytes[this.offset - i];
    return value;
  }

  uints(count: number, byteCount: number): number[] {
    return Array.from({ length: count }, () => this.uint(byteCount));
  }

  /** A name that ends in a zero byte, padded to a multiple of `alignment`. */
  name(alignment = 1): string {
    const length = this.bytes.subarray(this.offset, this.offset + maxNameBytes).indexOf(0);
    if (length < 0) throw damaged('.mat', 'an HDF5 name has no end');
    return latin1(this.take(padded(length + 1, alignment)).subarray(0, length));
  }

  expect(signature: string): this {
    if (latin1(this.take(signature.length)) !== signature) throw damaged('.mat', 'an HDF5 signature is missing');
    return this;
  }
}

export function padded(byteCount: number, alignment: number): number {
  return Math.ceil(byteCount / alignment) * alignment;
}
