// Each hot loop's rate, as a share of what f64x2 arithmetic alone reaches on this core.
import { compileString } from 'assemblyscript/asc';
import { complex, Matrix, quaternion, type Width } from '../dist/linalg/matrix.js';
import { dotRows, subtractProducts } from '../dist/linalg/products.js';
import { rayleigh } from './support/channels.js';
import { median, printMachine, printTable, timeCalls } from './support/report.js';

async function gigaflops(operations: number, call: () => void): Promise<number> {
  return operations / median((await timeCalls(20_000, call)).slice(10_000)) / 1e6;
}

/** As many independent chains of a multiplication and an addition as V8 keeps in registers, with no memory. */
async function peakRate(): Promise<number> {
  const [chains, turns] = [13, 3000];
  const each = (line: (chain: number) => string): string =>
    Array.from({ length: chains }, (_, chain) => line(chain)).join('\n');
  const source = `export function spin(turns: i32, seed: f64): f64 {
    let step = f64x2(seed, seed * seed);
    ${each((i) => `let chain${i} = f64x2(${i}, 1);`)}
    for (let turn = 0; turn < turns; turn++) { ${each((i) => `chain${i} = f64x2.add(f64x2.mul(chain${i}, step), step);`)} }
    ${each((i) => `step = f64x2.add(step, chain${i});`)}
    return f64x2.extract_lane(step, 0);
  }`;
  const { binary, error } = await compileString(source, { optimizeLevel: 3, enable: ['simd'], runtime: 'stub' });
  if (!binary) throw error;
  const { exports } = new WebAssembly.Instance(new WebAssembly.Module(binary));
  const spin = exports.spin as (turns: number, seed: number) => number;
  return gigaflops(4 * chains * turns, () => spin(turns, 1));
}

function matrix(rows: number, columns: number, width: Width): Matrix {
  return Matrix.from(rayleigh([rows, columns, width / 2], 1).data, columns, width);
}

printMachine();
const peak = await peakRate();
const table = [['Arithmetic alone', peak.toFixed(1), '100%']];
for (const [name, width] of [
  ['Quaternion', quaternion],
  ['Complex', complex],
] as const) {
  const [rows, pivot, column] = [matrix(128, 64, width), matrix(1, 64, width), matrix(128, 1, width)];
  const kernels = {
    'dot product': () => dotRows(rows, pivot, column),
    'rank-one update': () => subtractProducts(rows, column, pivot, 1e-9),
    'row combination': () => subtractProducts(pivot, column, rows, 1e-9),
  };
  for (const [kernel, call] of Object.entries(kernels)) {
    const rate = await gigaflops(128 * 64 * 2 * width * width, call);
    table.push([`${name} ${kernel}`, rate.toFixed(1), `${((100 * rate) / peak).toFixed(0)}%`]);
  }
}
printTable('Kernels on 128 rows of 64 entries', ['Loop', 'GFLOP/s', 'Share of peak'], table);
