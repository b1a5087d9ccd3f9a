import type { Limits } from '../../../core/limits.js';
import type { Tensor } from '../../../core/tensor.js';
import { checkShape } from '../faults.js';
import { readEntryType } from '../hdf5/datatype.js';
import { Hdf5File, type Hdf5Object, messageTypes } from '../hdf5/file.js';
import { readAttributes, readDimensions } from '../hdf5/messages.js';
import { readStorage } from '../hdf5/storage.js';
import type { StoredVariable } from '../stored-array.js';
import { toTensor } from '../stored-numbers.js';

/** MATLAB's own header comes first; addresses count from its end. */
const userBlockBytes: number = 512;
const numericClass: RegExp = /^(double|single|u?int(8|16|32|64))$/;
const namedClasses: readonly string[] = ['struct', 'cell', 'char', 'logical', 'string'];

/** Lists a file from `save -v7.3`: HDF5, with a dataset or group for each variable. */
export function listMatV73(bytes: Uint8Array, limits: Limits): StoredVariable[] {
  const file = new Hdf5File(bytes.subarray(userBlockBytes));
  // #refs# and #subsystem# hold the contents of cells and objects.
  const members = file.rootMembers().filter(({ name }) => !name.startsWith('#'));
  return members.map(({ name, address }) =>
    address === undefined ? { name, kind: 'link' } : toVariable(name, file.object(address), file, limits),
  );
}

function toVariable(name: string, object: Hdf5Object, file: Hdf5File, limits: Limits): StoredVariable {
  const attributes = readAttributes(object);
  if (attributes.has('MATLAB_sparse')) return { name, kind: 'sparse' };
  // An empty array's dataset holds its dimensions, not its entries.
  if (attributes.has('MATLAB_empty')) return { name, kind: 'empty' };
  const matlabClass = attributes.get('MATLAB_class') ?? 'double';
  if (!numericClass.test(matlabClass))
    return { name, kind: namedClasses.includes(matlabClass) ? matlabClass : 'object' };

  const datatype = object.first(messageTypes.datatype);
  const dataspace = object.first(messageTypes.dataspace);
  const entry = datatype && readEntryType(datatype);
  if (!entry || !dataspace) return { name, kind: 'object' };

  // HDF5 is row-major, so MATLAB writes its column-major data under the reversed dimensions.
  const dimensions = readDimensions(dataspace);
  const shape = dimensions.toReversed();
  const load = (): Tensor => {
    checkShape(shape, limits);
    const bytes = readStorage(file, object, { dimensions, entryBytes: entry.byteCount }, limits);
    const [re, im] = entry.parts.map(({ offset, type, littleEndian }) => {
      return { bytes: bytes.subarray(offset), type, littleEndian, stride: entry.byteCount };
    });
    return toTensor({ shape, order: 'F', single: entry.parts.every(({ type }) => type === 'f4'), re, im });
  };
  return { name, shape, complex: entry.parts.length === 2, load };
}
