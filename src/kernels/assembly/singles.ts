// Single precision, where a quaternion is one f32x4. Addresses still count doubles, each the room of two singles.
import { bytes } from './lanes';
import { storeDot } from './quaternion';

/** Writes factor · source as singles, with no gap between the rows. `length` is a multiple of 4. */
export function narrow(target: usize, sources: usize, stride: usize, count: usize, length: usize, factor: f64): void {
  const factors = f64x2.splat(factor);
  let to = bytes(target);
  for (let j: usize = 0; j < count; j++) {
    for (let from = bytes(sources + j * stride), end = from + bytes(length); from < end; from += 32, to += 16) {
      const low = f32x4.demote_f64x2_zero(f64x2.mul(factors, v128.load(from)));
      const high = f32x4.demote_f64x2_zero(f64x2.mul(factors, v128.load(from, 16)));
      v128.store(to, f64x2.shuffle(low, high, 0, 2));
    }
  }
}

function low(singles: v128): v128 {
  return f64x2.promote_low_f32x4(singles);
}

function high(singles: v128): v128 {
  return f64x2.promote_low_f32x4(f64x2.shuffle(singles, singles, 1, 0));
}

function storeSums(out: usize, w: v128, x: v128, y: v128, z: v128, factor: f64): void {
  inline.always(storeDot(out, low(w), low(x), low(y), low(z), high(w), high(x), high(y), high(z), factor));
}

/** `dotQuaternion` on what `narrow` wrote, two rows to a pass, into a column of doubles. */
export function dotQuaternionSingles(
  rows: usize,
  count: usize,
  pivot: usize,
  columns: usize,
  out: usize,
  factor: f64,
): void {
  const rowBytes = columns << 4;
  const end = bytes(pivot) + rowBytes;
  for (let j: usize = 0; j < count; j += 2) {
    const partner = j + 1 < count ? j + 1 : j;
    const gap = (partner - j) * rowBytes;
    let firstW = f32x4.splat(0);
    let firstX = firstW;
    let firstY = firstW;
    let firstZ = firstW;
    let secondW = firstW;
    let secondX = firstW;
    let secondY = firstW;
    let secondZ = firstW;
    for (let p = bytes(pivot), r = bytes(rows) + j * rowBytes; p < end; p += 16, r += 16) {
      const first = v128.load(r);
      const second = v128.load(r + gap);
      let part = v128.load32_splat(p);
      firstW = f32x4.add(firstW, f32x4.mul(first, part));
      secondW = f32x4.add(secondW, f32x4.mul(second, part));
      part = v128.load32_splat(p, 4);
      firstX = f32x4.add(firstX, f32x4.mul(first, part));
      secondX = f32x4.add(secondX, f32x4.mul(second, part));
      part = v128.load32_splat(p, 8);
      firstY = f32x4.add(firstY, f32x4.mul(first, part));
      secondY = f32x4.add(secondY, f32x4.mul(second, part));
      part = v128.load32_splat(p, 12);
      firstZ = f32x4.add(firstZ, f32x4.mul(first, part));
      secondZ = f32x4.add(secondZ, f32x4.mul(second, part));
    }
    inline.always(storeSums(out + 4 * j, firstW, firstX, firstY, firstZ, factor));
    inline.always(storeSums(out + 4 * partner, secondW, secondX, secondY, secondZ, factor));
  }
}
