import { SchedulerError } from '../../core/errors.js';
import { dataView, hasSignature } from './bytes.js';
import { damaged, unusable } from './faults.js';
import { npySignature } from './npy.js';

export type FileFormat = 'npy' | 'npz' | 'mat-v5' | 'mat-v7.3' | 'text';

const matVersionOffset: number = 124;
const pickleAdvice: string = 'a Python pickle, which is never loaded; save the array with np.save';

/** Files that may hold a channel, in a form that is not read. */
const otherSignatures: readonly [string, string][] = [
  ['\x89HDF\r\n', "plain HDF5; save the array with np.save, or with save('-v7', …) in MATLAB or Octave"],
  ['\x1f\x8b', 'compressed with gzip; unpack it first'],
  ['Octave-1-', "in Octave's own binary format; save it with save -v7"],
  ...['\x02', '\x03', '\x04', '\x05'].map((protocol): [string, string] => [`\x80${protocol}`, pickleAdvice]),
  ['\xd0\xcf\x11\xe0', 'an Excel workbook; export the sheet as CSV'],
  ['PAR1', 'a Parquet table; save the array with np.save'],
];

/** Tells the format from the first bytes. Whatever has no known signature is tried as text. */
export function recognise(bytes: Uint8Array): FileFormat {
  if (bytes.length === 0) {
    throw new SchedulerError('malformed_body', 'the file is empty; send a .npy, .npz, .mat or text file');
  }
  if (hasSignature(bytes, npySignature)) return 'npy';
  if (hasSignature(bytes, 'PK\x03\x04') || hasSignature(bytes, 'PK\x05\x06')) return 'npz';
  if (hasSignature(bytes, '\0\x01IM', matVersionOffset) || hasSignature(bytes, '\x01\0MI', matVersionOffset)) {
    return 'mat-v5';
  }
  if (hasSignature(bytes, '\0\x02IM', matVersionOffset)) return 'mat-v7.3';
  if (hasSignature(bytes, 'MATLAB 5.0 MAT-file') || hasSignature(bytes, 'MATLAB 7.3 MAT-file')) {
    throw damaged('.mat', 'its header has no version');
  }
  if (isMatV4(bytes)) throw unusable('the file is a version 4 .mat file; load it and save it with -v7');
  const other = otherSignatures.find(([signature]) => hasSignature(bytes, signature));
  if (other) throw unusable(`the file is ${other[1]}`);
  return 'text';
}

/** Version 4 has no signature. It opens with five words: a type code, rows, columns, a complex flag, a name's length. */
function isMatV4(bytes: Uint8Array): boolean {
  if (bytes.length < 22) return false;
  return [true, false].some((littleEndian) => {
    const [type, complex, nameBytes] = [0, 12, 16].map((offset) => dataView(bytes).getUint32(offset, littleEndian));
    return type < 1053 && complex < 2 && nameBytes > 1 && nameBytes < 65 && bytes[19 + nameBytes] === 0;
  });
}
