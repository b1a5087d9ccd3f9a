import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, it } from 'vitest';
import { sumRateUsers } from '../../src/index.js';
import { numbersOf } from '../http/support/service.js';
import { compile, run, useListeningService, useScratchFolder } from './support.js';

const service = useListeningService({ apiKeys: ['secret'] });
const scratch = useScratchFolder();
const slots = 400;
let program = '';
let report = {};
let trace = [];

const simulate = (...flags) => run(program, [`--url=${service.url}`, ...flags], { env: { MIMO_API_KEY: 'secret' } });

beforeAll(async () => {
  const libraries = ['core', 'network', 'mobility', 'propagation'].map((name) => `-lns3-${name}`);
  program = await compile('examples/ns3/moving-users.cpp', scratch, libraries);
  const traceFile = join(scratch, 'trace.jsonl');
  const rows = (await simulate(`--slots=${slots}`, `--trace=${traceFile}`)).trim().split('\n').slice(1);
  const cells = rows.map((row) => row.split(/\s+/));
  report = Object.fromEntries(
    cells.map(([name, cell, worst, jain]) => [name, { cell: +cell, worst: +worst, jain: +jain }]),
  );
  trace = readFileSync(traceFile, 'utf8')
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
});

it("gets the library's users and precoder in every slot, on a channel that changes", () => {
  expect(new Set(trace.map(({ request }) => request.channel.re[0])).size).toBe(slots);
  let averageRates = Array(16).fill(1);
  for (const { request, reply } of trace) {
    const channel = { shape: [16, 1, 8], data: Float64Array.from(numbersOf(request.channel)) };
    const expected = sumRateUsers('zf', channel, { snrDb: request.snrDb, averageRates });
    expect(reply.users).toEqual(expected.users);
    expect(numbersOf(reply.precoder)).toEqual([...expected.precoder.data].map((part) => expect.closeTo(part, 11)));
    averageRates = expected.averageRates;
  }
});

it("reports from its own SINRs the throughput and fairness of the service's rates", () => {
  const mbps = Array(16).fill(0);
  for (const { reply } of trace)
    for (const [i, user] of reply.users.entries()) mbps[user] += (20 * reply.rates[i]) / slots;
  const cell = mbps.reduce((sum, rate) => sum + rate);
  expect(report['proportional-fair']).toEqual({
    cell: expect.closeTo(cell, 1),
    worst: expect.closeTo(Math.min(...mbps), 2),
    jain: expect.closeTo(cell ** 2 / 16 / Math.hypot(...mbps) ** 2, 3),
  });
});

it('carries more than round-robin, and is fairer than max-rate', () => {
  const { 'proportional-fair': fair, 'max-rate': maxRate, 'round-robin': roundRobin } = report;
  expect(roundRobin.worst).toBeGreaterThan(0);
  expect(fair.cell).toBeGreaterThan(roundRobin.cell);
  expect(maxRate.cell).toBeGreaterThan(fair.cell);
  expect(fair.jain).toBeGreaterThan(maxRate.jain);
});

it("stops with the problem's code and detail", async () => {
  await expect(simulate('--antennas=2', '--group=3')).rejects.toThrow(
    'invalid_request: 3 streams need at least 3 transmit antennas',
  );
});
