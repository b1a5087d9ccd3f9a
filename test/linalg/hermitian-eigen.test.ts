import { EigenvalueDecomposition } from 'ml-matrix';
import { expect, it } from 'vitest';
import { eigenvaluesInto, hermitianEigen } from '../../src/linalg/hermitian-eigen.js';
import { expectNear } from '../support/assertions.js';
import { Complex, identity, range, rayleigh } from '../support/reference.js';

it.each([1, 2, 3, 4, 5, 8])('diagonalises a Hermitian matrix of size %i', (size) => {
  const root = Complex.from(rayleigh([size, size + 1], size));
  const matrix = root.times(root.adjoint);
  const data = Float64Array.from(range(size * size).flatMap((i) => matrix.at(Math.floor(i / size), i % size)));
  const expected = new EigenvalueDecomposition(matrix.real, { assumeSymmetric: true }).realEigenvalues.filter(
    (_, i) => i % 2 === 0,
  );

  const { values, vectors } = hermitianEigen(data, size);
  const basis = Complex.from({ shape: [size, size], data: vectors });
  const diagonal = Complex.of(size, size, (i, j) => [i === j ? values[i] : 0, 0]);
  expectNear([...values], expected.toReversed(), 1e-13);
  expect(basis.adjoint.times(basis).distance(identity(size))).toBeLessThan(1e-13);
  expect(basis.times(diagonal).times(basis.adjoint).distance(matrix)).toBeLessThan(1e-12);

  const out = new Float64Array(size + 1);
  eigenvaluesInto(data, size, out, 1);
  expectNear([...out], [0, ...expected], 1e-13);
});
