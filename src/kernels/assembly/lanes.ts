/** The byte offset of a count of doubles. */
export function bytes(doubles: usize): usize {
  return doubles << 3;
}

/** (a, b) → (b, a). */
export function swapped(pair: v128): v128 {
  return f64x2.shuffle(pair, pair, 1, 0);
}

/** (a, b) → (a, −b). */
export function conjugated(pair: v128): v128 {
  return v128.xor(pair, i64x2(0, i64.MIN_VALUE));
}

/** (a, b) → (b, −a), which is the complex number times −i. */
export function rotated(pair: v128): v128 {
  return v128.xor(f64x2.shuffle(pair, pair, 1, 0), i64x2(0, i64.MIN_VALUE));
}
