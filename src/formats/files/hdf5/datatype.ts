import { byteSize, isNumberType, type NumberType } from '../stored-numbers.js';
import type { Cursor } from './cursor.js';

interface Part {
  offset: number;
  type: NumberType;
  littleEndian: boolean;
}

/** One entry of a dataset: a real number, or a real and an imaginary part, in that order. */
export interface EntryType {
  byteCount: number;
  parts: Part[];
}

interface TypeHeader {
  typeClass: number;
  version: number;
  bits: number;
  byteCount: number;
}

const classes = { integer: 0, float: 1, compound: 6 } as const;
const typeBits = { bigEndian: 1, signed: 8 } as const;
/** MATLAB's names for the parts, then h5py's. */
const partIndex: ReadonlyMap<string, number> = new Map([
  ['real', 0],
  ['imag', 1],
  ['r', 0],
  ['i', 1],
]);

/** Reads a datatype message. Anything but a real or a complex number gives undefined. */
export function readEntryType(message: Cursor): EntryType | undefined {
  const header = readTypeHeader(message);
  const parts = header.typeClass === classes.compound ? readComplex(message, header) : [readNumber(message, header, 0)];
  const fits = (part: Part | undefined): part is Part =>
    part !== undefined && part.offset + byteSize(part.type) <= header.byteCount;
  return parts.every(fits) ? { byteCount: header.byteCount, parts } : undefined;
}

function readTypeHeader(message: Cursor): TypeHeader {
  const first = message.uint(1);
  return { typeClass: first & 15, version: first >> 4, bits: message.uint(3), byteCount: message.uint(4) };
}

function readNumber(message: Cursor, { typeClass, bits, byteCount }: TypeHeader, offset: number): Part | undefined {
  if (typeClass !== classes.integer && typeClass !== classes.float) return undefined;
  const isFloat = typeClass === classes.float;
  const [bitOffset, precision] = message.uints(2, 2);
  if (isFloat) message.skip(8);
  const integerKind = bits & typeBits.signed ? 'i' : 'u';
  const type = `${isFloat ? 'f' : integerKind}${byteCount}`;
  if (!isNumberType(type) || bitOffset !== 0 || precision !== 8 * byteCount) return undefined;
  return { offset, type, littleEndian: !(bits & typeBits.bigEndian) };
}

function readComplex(message: Cursor, { version, bits }: TypeHeader): (Part | undefined)[] {
  const parts: (Part | undefined)[] = [undefined, undefined];
  const memberCount = bits & 0xffff;
  if (memberCount !== 2 || version > 2) return parts;
  for (let member = 0; member < 2; member++) {
    const index = partIndex.get(message.name(8));
    const offset = message.uint(4);
    // Version 1 leaves room for the dimensions of an array member.
    const part = readNumber(message, readTypeHeader(message.skip(version === 1 ? 28 : 0)), offset);
    if (index === undefined || !part) break;
    parts[index] = part;
  }
  return parts;
}
