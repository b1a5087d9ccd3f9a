import { bytes, rotated, swapped } from './lanes';

/** Stores factor · Σ r·p̄, given Σ r·Re p and Σ r·Im p. */
function storeDot(out: usize, byReal: v128, byImaginary: v128, factor: f64): void {
  v128.store(bytes(out), f64x2.mul(f64x2.splat(factor), f64x2.add(byReal, inline.always(rotated(byImaginary)))));
}

/** out[j] = factor · row j · pivotᴴ. Four rows share each pass over the pivot. */
export function dotComplex(
  rows: usize,
  stride: usize,
  count: usize,
  pivot: usize,
  length: usize,
  out: usize,
  outStep: usize,
  factor: f64,
): void {
  const end = bytes(pivot + length);
  const next = bytes(stride);
  let j: usize = 0;
  for (; j + 4 <= count; j += 4) {
    let re0 = f64x2.splat(0);
    let im0 = re0;
    let re1 = re0;
    let im1 = re0;
    let re2 = re0;
    let im2 = re0;
    let re3 = re0;
    let im3 = re0;
    for (let p = bytes(pivot), r = bytes(rows + j * stride); p < end; p += 16, r += 16) {
      const re = v128.load64_splat(p);
      const im = v128.load64_splat(p, 8);
      let entry = v128.load(r);
      re0 = f64x2.add(re0, f64x2.mul(entry, re));
      im0 = f64x2.add(im0, f64x2.mul(entry, im));
      entry = v128.load(r + next);
      re1 = f64x2.add(re1, f64x2.mul(entry, re));
      im1 = f64x2.add(im1, f64x2.mul(entry, im));
      entry = v128.load(r + 2 * next);
      re2 = f64x2.add(re2, f64x2.mul(entry, re));
      im2 = f64x2.add(im2, f64x2.mul(entry, im));
      entry = v128.load(r + 3 * next);
      re3 = f64x2.add(re3, f64x2.mul(entry, re));
      im3 = f64x2.add(im3, f64x2.mul(entry, im));
    }
    inline.always(storeDot(out + j * outStep, re0, im0, factor));
    inline.always(storeDot(out + (j + 1) * outStep, re1, im1, factor));
    inline.always(storeDot(out + (j + 2) * outStep, re2, im2, factor));
    inline.always(storeDot(out + (j + 3) * outStep, re3, im3, factor));
  }
  for (; j < count; j++) {
    let re = f64x2.splat(0);
    let im = re;
    for (let p = bytes(pivot), r = bytes(rows + j * stride); p < end; p += 16, r += 16) {
      const entry = v128.load(r);
      re = f64x2.add(re, f64x2.mul(entry, v128.load64_splat(p)));
      im = f64x2.add(im, f64x2.mul(entry, v128.load64_splat(p, 8)));
    }
    inline.always(storeDot(out + j * outStep, re, im, factor));
  }
}

/**
 * target j −= c_j · source j, where c_j is coefficient j with its real part times `realFactor` and the rest times
 * `imaginaryFactor`. A stride of 0 repeats one row.
 */
export function subtractComplex(
  targets: usize,
  targetStride: usize,
  sources: usize,
  sourceStride: usize,
  count: usize,
  length: usize,
  coefficients: usize,
  coefficientStep: usize,
  realFactor: f64,
  imaginaryFactor: f64,
): void {
  const realFactors = f64x2.splat(realFactor);
  const imaginaryFactors = f64x2(-imaginaryFactor, imaginaryFactor);
  for (let j: usize = 0; j < count; j++) {
    const coefficient = bytes(coefficients + j * coefficientStep);
    const re = f64x2.mul(realFactors, v128.load64_splat(coefficient));
    const im = f64x2.mul(imaginaryFactors, v128.load64_splat(coefficient, 8));
    let to = bytes(targets + j * targetStride);
    const end = to + bytes(length);
    for (let from = bytes(sources + j * sourceStride); to < end; from += 16, to += 16) {
      const entry = v128.load(from);
      const product = f64x2.add(f64x2.mul(re, entry), f64x2.mul(im, inline.always(swapped(entry))));
      v128.store(to, f64x2.sub(v128.load(to), product));
    }
  }
}

/** target −= Σ c·x, given Σ Re c·x and Σ Im c·x. */
function subtractSum(to: usize, byReal: v128, byImaginary: v128, realFactors: v128, imaginaryFactors: v128): void {
  const sum = f64x2.add(
    f64x2.mul(realFactors, byReal),
    f64x2.mul(imaginaryFactors, inline.always(swapped(byImaginary))),
  );
  v128.store(to, f64x2.sub(v128.load(to), sum));
}

/** `subtractComplex` for one target row. Four entries at a time gather their sums in registers. */
export function combineComplex(
  target: usize,
  sources: usize,
  sourceStride: usize,
  count: usize,
  length: usize,
  coefficients: usize,
  coefficientStep: usize,
  realFactor: f64,
  imaginaryFactor: f64,
): void {
  const realFactors = f64x2.splat(realFactor);
  const imaginaryFactors = f64x2(-imaginaryFactor, imaginaryFactor);
  const end = bytes(coefficients + count * coefficientStep);
  let done: usize = 0;
  for (; done + 8 <= length; done += 8) {
    let re0 = f64x2.splat(0);
    let im0 = re0;
    let re1 = re0;
    let im1 = re0;
    let re2 = re0;
    let im2 = re0;
    let re3 = re0;
    let im3 = re0;
    for (
      let c = bytes(coefficients), from = bytes(sources + done);
      c < end;
      c += bytes(coefficientStep), from += bytes(sourceStride)
    ) {
      const re = v128.load64_splat(c);
      const im = v128.load64_splat(c, 8);
      let entry = v128.load(from);
      re0 = f64x2.add(re0, f64x2.mul(entry, re));
      im0 = f64x2.add(im0, f64x2.mul(entry, im));
      entry = v128.load(from, 16);
      re1 = f64x2.add(re1, f64x2.mul(entry, re));
      im1 = f64x2.add(im1, f64x2.mul(entry, im));
      entry = v128.load(from, 32);
      re2 = f64x2.add(re2, f64x2.mul(entry, re));
      im2 = f64x2.add(im2, f64x2.mul(entry, im));
      entry = v128.load(from, 48);
      re3 = f64x2.add(re3, f64x2.mul(entry, re));
      im3 = f64x2.add(im3, f64x2.mul(entry, im));
    }
    const to = bytes(target + done);
    inline.always(subtractSum(to, re0, im0, realFactors, imaginaryFactors));
    inline.always(subtractSum(to + 16, re1, im1, realFactors, imaginaryFactors));
    inline.always(subtractSum(to + 32, re2, im2, realFactors, imaginaryFactors));
    inline.always(subtractSum(to + 48, re3, im3, realFactors, imaginaryFactors));
  }
  for (; done < length; done += 2) {
    let re = f64x2.splat(0);
    let im = re;
    for (
      let c = bytes(coefficients), from = bytes(sources + done);
      c < end;
      c += bytes(coefficientStep), from += bytes(sourceStride)
    ) {
      re = f64x2.add(re, f64x2.mul(v128.load(from), v128.load64_splat(c)));
      im = f64x2.add(im, f64x2.mul(v128.load(from), v128.load64_splat(c, 8)));
    }
    inline.always(subtractSum(bytes(target + done), re, im, realFactors, imaginaryFactors));
  }
}
