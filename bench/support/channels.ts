import { Random, type Tensor } from '../../dist/index.js';

/** Seeded Rayleigh entries as complex64, so that every side of a comparison reads the same numbers. */
export function rayleigh(shape: number[], seed: number): Tensor {
  return { shape, data: Float32Array.from(new Random(6, seed).gaussianTensor(shape).data) };
}

export function qpsk(shape: number[], seed: number): Tensor {
  return { shape, data: rayleigh(shape, -1 - seed).data.map((value) => Math.sign(value) * Math.SQRT1_2) };
}
