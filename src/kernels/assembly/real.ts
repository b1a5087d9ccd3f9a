import { bytes } from './lanes';

/** Σ x², over an even length. */
export function power(source: usize, length: usize): f64 {
  let at = bytes(source);
  const end = at + bytes(length);
  let even = f64x2.splat(0);
  let odd = even;
  for (; at + 32 <= end; at += 32) {
    const first = v128.load(at);
    const second = v128.load(at, 16);
    even = f64x2.add(even, f64x2.mul(first, first));
    odd = f64x2.add(odd, f64x2.mul(second, second));
  }
  if (at < end) even = f64x2.add(even, f64x2.mul(v128.load(at), v128.load(at)));
  const total = f64x2.add(even, odd);
  return f64x2.extract_lane(total, 0) + f64x2.extract_lane(total, 1);
}

/** out[j] = ‖row j‖². */
export function rowPowers(rows: usize, stride: usize, count: usize, length: usize, out: usize): void {
  for (let j: usize = 0; j < count; j++) store<f64>(bytes(out + j), inline.always(power(rows + j * stride, length)));
}

/** target = factor · source, over an even length. */
export function scale(target: usize, source: usize, length: usize, factor: f64): void {
  const factors = f64x2.splat(factor);
  const end = bytes(source + length);
  for (let from = bytes(source), to = bytes(target); from < end; from += 16, to += 16) {
    v128.store(to, f64x2.mul(factors, v128.load(from)));
  }
}

/** totals[j] += factor · |entry j|², for entries of `width` doubles. */
export function addEntryPowers(
  totals: usize,
  entries: usize,
  step: usize,
  count: usize,
  width: usize,
  factor: f64,
): void {
  for (let j: usize = 0; j < count; j++) {
    const at = bytes(entries + j * step);
    let squares = f64x2.mul(v128.load(at), v128.load(at));
    if (width === 4) squares = f64x2.add(squares, f64x2.mul(v128.load(at, 16), v128.load(at, 16)));
    const total = bytes(totals + j);
    store<f64>(total, load<f64>(total) + factor * (f64x2.extract_lane(squares, 0) + f64x2.extract_lane(squares, 1)));
  }
}
