/** A complex array in row-major order, real and imaginary parts interleaved, as NumPy and C++ hold one. */
export interface Tensor {
  readonly shape: readonly number[];
  readonly data: Float64Array | Float32Array;
}

/** A tensor in double precision. Every result is one. */
export interface DoubleTensor extends Tensor {
  readonly data: Float64Array;
}

/** How many complex entries a shape holds. */
export function entryCount(shape: readonly number[]): number {
  return shape.reduce((product, length) => product * length, 1);
}

export function zeroTensor(shape: readonly number[]): DoubleTensor {
  return { shape, data: new Float64Array(2 * entryCount(shape)) };
}

/** `tensor[index]` along the first axis, sharing its data. */
export function tensorSlice(tensor: DoubleTensor, index: number): DoubleTensor;
export function tensorSlice(tensor: Tensor, index: number): Tensor;
export function tensorSlice(tensor: Tensor, index: number): Tensor {
  const shape = tensor.shape.slice(1);
  const size = 2 * entryCount(shape);
  return { shape, data: tensor.data.subarray(index * size, (index + 1) * size) };
}
