import type { DoubleTensor } from '../core/tensor.js';
import type { Dtype } from './tensor-packed.js';

type NestedLists = number[] | NestedLists[];

interface PackedTensor {
  shape: readonly number[];
  dtype: Dtype;
  data: string | Uint8Array;
  order: 'C';
}

export type WrittenTensor = { re: NestedLists; im: NestedLists } | PackedTensor;

/** @param part 0 for the real parts, 1 for the imaginary */
function nest({ shape, data }: DoubleTensor, part: number): NestedLists {
  let next = part;
  const build = (depth: number): NestedLists => {
    const length = shape[depth];
    if (depth < shape.length - 1) return Array.from({ length }, () => build(depth + 1));
    const row: number[] = [];
    for (let i = 0; i < length; i++, next += 2) row.push(data[next]);
    return row;
  };
  return build(0);
}

/** @param rawBytes whether the body can hold bytes, as MessagePack can; if not, packed data is base64 */
export function writePacked(tensor: DoubleTensor, dtype: Dtype, rawBytes: boolean): PackedTensor {
  const numbers = dtype === 'complex64' ? new Float32Array(tensor.data) : tensor.data;
  const bytes = Buffer.from(numbers.buffer, numbers.byteOffset, numbers.byteLength);
  return { shape: tensor.shape, dtype, data: rawBytes ? bytes : bytes.toString('base64'), order: 'C' };
}

export function writeTensor(tensor: DoubleTensor, form: 'nested' | Dtype, rawBytes: boolean): WrittenTensor {
  return form === 'nested' ? { re: nest(tensor, 0), im: nest(tensor, 1) } : writePacked(tensor, form, rawBytes);
}
