/** Six independent chains each of f64x2 multiplications and additions: 24 operations a turn, and no memory. */
export function spin(turns: i32, seed: f64): f64 {
  const step = f64x2.splat(seed);
  let product0 = f64x2(1, 2);
  let product1 = f64x2(3, 4);
  let product2 = f64x2(5, 6);
  let product3 = f64x2(7, 8);
  let product4 = f64x2(9, 10);
  let product5 = f64x2(11, 12);
  let sum0 = product0;
  let sum1 = product1;
  let sum2 = product2;
  let sum3 = product3;
  let sum4 = product4;
  let sum5 = product5;
  for (let turn = 0; turn < turns; turn++) {
    product0 = f64x2.mul(product0, step);
    sum0 = f64x2.add(sum0, step);
    product1 = f64x2.mul(product1, step);
    sum1 = f64x2.add(sum1, step);
    product2 = f64x2.mul(product2, step);
    sum2 = f64x2.add(sum2, step);
    product3 = f64x2.mul(product3, step);
    sum3 = f64x2.add(sum3, step);
    product4 = f64x2.mul(product4, step);
    sum4 = f64x2.add(sum4, step);
    product5 = f64x2.mul(product5, step);
    sum5 = f64x2.add(sum5, step);
  }
  const first = f64x2.add(f64x2.add(f64x2.add(product0, sum0), f64x2.add(product1, sum1)), f64x2.add(product2, sum2));
  const last = f64x2.add(f64x2.add(f64x2.add(product3, sum3), f64x2.add(product4, sum4)), f64x2.add(product5, sum5));
  return f64x2.extract_lane(f64x2.add(first, last), 0);
}
