import { latin1 } from '../bytes.js';
import { damaged, maxRank } from '../faults.js';
import { type Cursor, padded } from './cursor.js';
import { type Hdf5Object, messageTypes } from './file.js';

const maxAttributeText: number = 64;
const maxFilters: number = 32;

export function readDimensions(dataspace: Cursor): number[] {
  const [version, rank] = dataspace.uints(2, 1);
  if (rank > maxRank) throw damaged('.mat', `a dataset has ${rank} axes`);
  return dataspace.skip(version === 1 ? 6 : 2).uints(rank, 8);
}

/** Each attribute's value as short text, which is all that MATLAB's need. */
export function readAttributes(object: Hdf5Object): Map<string, string> {
  const attributes = new Map<string, string>();
  for (const message of object.all(messageTypes.attribute)) {
    const version = message.uint(1);
    const sizes = message.skip(1).uints(3, 2);
    const [nameBytes, typeBytes, spaceBytes] = sizes.map((size) => padded(size, version === 1 ? 8 : 1));
    const name = shortText(message.skip(version === 3 ? 1 : 0).take(nameBytes));
    attributes.set(name, shortText(message.skip(typeBytes + spaceBytes).take(message.remaining)));
  }
  return attributes;
}

function shortText(bytes: Uint8Array): string {
  return latin1(bytes.subarray(0, maxAttributeText)).split('\0')[0];
}

/** The ids of the filters, in the order that the writer applied them. */
export function readFilterIds(pipeline: Cursor): number[] {
  const [version, count] = pipeline.uints(2, 1);
  if (count > maxFilters) throw damaged('.mat', `a dataset has ${count} filters`);
  if (version === 1) pipeline.skip(6);
  return Array.from({ length: count }, () => {
    const id = pipeline.uint(2);
    const nameBytes = version === 1 || id >= 256 ? pipeline.uint(2) : 0;
    const parameterBytes = 4 * pipeline.skip(2).uint(2);
    pipeline.skip(nameBytes + padded(parameterBytes, version === 1 ? 8 : 1));
    return id;
  });
}
