import { type DoubleTensor, entryCount, zeroTensor } from '../core/tensor.js';

/** [user, rx, tx] as [user · rx, tx], sharing its data. */
export function stackedRows(channel: DoubleTensor): DoubleTensor {
  const columns = channel.shape[channel.shape.length - 1];
  return { shape: [entryCount(channel.shape) / columns, columns], data: channel.data };
}

export function identity(size: number): DoubleTensor {
  const matrix = zeroTensor([size, size]);
  for (let i = 0; i < size; i++) matrix.data[2 * i * (size + 1)] = 1;
  return matrix;
}

/** The complex product a · b. */
export function multiply(a: DoubleTensor, b: DoubleTensor): DoubleTensor {
  const [rows, inner] = a.shape;
  const width = 2 * b.shape[1];
  const product = zeroTensor([rows, b.shape[1]]);
  const [left, right, out] = [a.data, b.data, product.data];
  for (let row = 0; row < rows; row++) {
    for (let k = 0; k < inner; k++) {
      const re = left[2 * (row * inner + k)];
      const im = left[2 * (row * inner + k) + 1];
      for (let to = row * width, from = k * width; from < (k + 1) * width; to += 2, from += 2) {
        out[to] += re * right[from] - im * right[from + 1];
        out[to + 1] += re * right[from + 1] + im * right[from];
      }
    }
  }
  return product;
}

/** The conjugate transpose. */
export function adjoint(matrix: DoubleTensor): DoubleTensor {
  const [rows, columns] = matrix.shape;
  const result = zeroTensor([columns, rows]);
  for (let row = 0; row < rows; row++) {
    for (let column = 0; column < columns; column++) {
      result.data[2 * (column * rows + row)] = matrix.data[2 * (row * columns + column)];
      result.data[2 * (column * rows + row) + 1] = -matrix.data[2 * (row * columns + column) + 1];
    }
  }
  return result;
}

/** The given entries of the first axis, in the given order. */
export function takeFirstAxis(tensor: DoubleTensor, indices: readonly number[]): DoubleTensor {
  const size = tensor.data.length / tensor.shape[0];
  const result = zeroTensor([indices.length, ...tensor.shape.slice(1)]);
  for (let to = 0; to < indices.length; to++) {
    for (let i = 0; i < size; i++) result.data[to * size + i] = tensor.data[indices[to] * size + i];
  }
  return result;
}

/** The given entries of the last axis, in the given order. */
export function takeLastAxis(tensor: DoubleTensor, indices: readonly number[]): DoubleTensor {
  const [rows, columns] = stackedRows(tensor).shape;
  const result = zeroTensor([...tensor.shape.slice(0, -1), indices.length]);
  for (let row = 0, to = 0; row < rows; row++) {
    for (const column of indices) {
      result.data[to++] = tensor.data[2 * (row * columns + column)];
      result.data[to++] = tensor.data[2 * (row * columns + column) + 1];
    }
  }
  return result;
}

/** a + factor · b. */
export function addScaled(a: DoubleTensor, factor: number, b: DoubleTensor): DoubleTensor {
  const data = new Float64Array(a.data.length);
  for (let i = 0; i < data.length; i++) data[i] = a.data[i] + factor * b.data[i];
  return { shape: a.shape, data };
}

export function scaled(tensor: DoubleTensor, factor: number): DoubleTensor {
  return { shape: tensor.shape, data: tensor.data.map((value) => value * factor) };
}

/** The squared Frobenius norm. */
export function energy(tensor: DoubleTensor): number {
  let total = 0;
  for (let i = 0; i < tensor.data.length; i++) total += tensor.data[i] * tensor.data[i];
  return total;
}

/** |matrix[row, column]|². */
export function entryPower(matrix: DoubleTensor, row: number, column: number): number {
  const at = 2 * (row * matrix.shape[1] + column);
  return matrix.data[at] ** 2 + matrix.data[at + 1] ** 2;
}
