import { existsSync, readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { faultOf, tabulate, valuesOf } from './support.js';

const shared = new URL('../../../../shared/', import.meta.url);

/** These files belong to others, so they lie beside the checkout or nowhere. */
function sharedFile(context, path) {
  context.skip(!existsSync(new URL(path, shared)), `../shared/${path} is absent`);
  return readFileSync(new URL(path, shared));
}

const real = (shape, values) => tabulate(shape, (n) => [values[n], 0]);
const circle = tabulate([1, 9], (k) => [Math.cos((k * Math.PI) / 4), Math.sin((k * Math.PI) / 4)]);
const ramp = tabulate([2, 3, 4], (n) => [n, -n]);
const signs = { shape: [1, 7], data: [1, 0, -1, 0, 1, 1, 1, -1, -1, 1, -1, -1, 0, 1] };
const pages = tabulate([2, 3, 4], (n) => [1 + Math.floor(n / 12) + 2 * (Math.floor(n / 4) % 3) + 6 * (n % 4), 0]);

describe('files written by MATLAB and by other projects', () => {
  it.for([
    ['testcomplex_6.1_SOL2.mat', undefined, circle],
    ['testcomplex_6.5.1_GLNX86.mat', undefined, circle],
    ['testcomplex_7.4_GLNX86.mat', undefined, circle],
    ['test3dmatrix_7.4_GLNX86.mat', undefined, pages],
    ['testmulti_7.4_GLNX86.mat', 'a', real([3, 5], [1, 2, 3, 4, 5, 2, 0, 0, 0, 0, 3, 0, 0, 0, 0])],
    ['testmulti_7.4_GLNX86.mat', 'theta', tabulate([1, 9], (k) => [(k * Math.PI) / 4, 0])],
    ['big_endian.mat', undefined, real([2, 2], [2, 3, 3, 4])],
    ['matjl_v7_complex.mat', undefined, signs],
    ['matjl_v7.3_complex.mat', undefined, signs],
    ['matjl_v7.3_array.mat', 'a2x2', real([2, 2], [1, 3, 4, 2])],
    ['matjl_v7.3_array.mat', 'a2x2x2', real([2, 2, 2], [1, 1, 3, 2, 4, 3, 2, 4])],
    ['example_c64_big_endian_fortran.npy', undefined, ramp],
    ['example_c64_little_endian_standard.npy', undefined, ramp],
    ['example_f64_little_endian_fortran.npy', undefined, tabulate([2, 3, 4], (n) => [n, 0])],
    ['data_float64_forder.npz', 'arr0', real([2, 3], [0, 2, 4, 1, 3, 5])],
    ['data_float64_forder.npz', 'arr1', real([6, 1], [0, 1, 2, 3, 4, 5])],
    ['win64python2.npy', undefined, real([2], [1, 1])],
  ])('reads %s %s', async ([name, variable, { shape, data }], context) => {
    const values = await valuesOf(sharedFile(context, `formats/${name}`), { variable });
    expect(values).toEqual({ shape, data: data.map((value) => expect.closeTo(value, 14)) });
  });

  it('lists the arrays when several could be the channel', async (context) => {
    const fault = await faultOf(sharedFile(context, 'formats/testmulti_7.4_GLNX86.mat'));
    expect(fault.message).toMatch(/"a" \(3×5 real\), "theta" \(1×9 real\)/);
  });

  // Σ (n + 1)(re + 2 im) over row-major positions n, from NumPy and SciPy. A transpose or a conjugate changes it.
  it.for([
    ['berlin-nlos.npy', [96, 32], 1.1631212380664238],
    ['insite-outdoor.mat', [16, 16], -0.0023045721927600037],
  ])('reads the channel %s', async ([name, shape, checksum], context) => {
    const values = await valuesOf(sharedFile(context, `channels/${name}`));
    expect(values.shape).toEqual(shape);
    const sum = values.data.reduce((total, value, slot) => total + ((slot >> 1) + 1) * (1 + (slot % 2)) * value, 0);
    expect(sum / checksum).toBeCloseTo(1, 10);
  });
});
