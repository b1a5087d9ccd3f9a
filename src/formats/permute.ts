import type { Tensor } from '../core/tensor.js';

/** Storage of the same precision and size. */
export function emptyLike(data: Tensor['data']): Tensor['data'] {
  return data instanceof Float32Array ? new Float32Array(data.length) : new Float64Array(data.length);
}

/** NumPy's `transpose`: axis i of the result is axis `order[i]` of `tensor`. Shares the data where nothing moves. */
export function permuteAxes(tensor: Tensor, order: readonly number[]): Tensor {
  const shape = order.map((axis) => tensor.shape[axis]);
  const moving = order.filter((axis) => tensor.shape[axis] > 1);
  if (moving.every((axis, i) => i === 0 || axis > moving[i - 1])) return { shape, data: tensor.data };

  const source = tensor.data;
  const data = emptyLike(source);
  const lengths = moving.map((axis) => tensor.shape[axis]);
  const strides = moving.map((axis) => tensor.shape.slice(axis + 1).reduce((size, length) => size * length, 2));
  let to = 0;
  const copy = (depth: number, start: number): void => {
    const stride = strides[depth];
    const end = start + lengths[depth] * stride;
    if (depth < lengths.length - 1) {
      for (let from = start; from < end; from += stride) copy(depth + 1, from);
      return;
    }
    let next = to;
    for (let from = start; from < end; from += stride) {
      data[next++] = source[from];
      data[next++] = source[from + 1];
    }
    to = next;
  };
  copy(0, 0);
  return { shape, data };
}

/** Column-major data of the given shape, in row-major order. */
export function fromColumnMajor({ shape, data }: Tensor): Tensor {
  return permuteAxes({ shape: shape.toReversed(), data }, shape.map((_, axis) => axis).reverse());
}
