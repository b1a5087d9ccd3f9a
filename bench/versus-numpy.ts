// The library and the service beside NumPy in the caller's own process, on the same seeded channels.
import { isDeepStrictEqual } from 'node:util';
import {
  pimAntennas,
  precode,
  stlcAntennas,
  stlcUsers,
  type Tensor,
  type Transmission,
  zfUsers,
} from '../dist/index.js';
import { limitRunTime, startReplica } from '../scripts/load/processes.js';
import { qpsk, rayleigh } from './support/channels.js';
import { Connection, encodeRequest, packed, type Wire } from './support/connection.js';
import { startNumpy } from './support/numpy.js';
import { duration, median, medianAndTail, printMachine, printTable, timeCalls, verdict } from './support/report.js';

interface Result extends Transmission {
  users?: number[];
  antennas?: number[];
}

interface Job {
  label: string;
  route: string;
  requests: object[];
  run(index: number): Result;
  /** The least that compute must be, in multiples of NumPy's speed. */
  computeTarget?: number;
  /** Whether a round trip must be no slower than NumPy. */
  httpTarget: boolean;
}

/** Times this many calls. */
type Side = (calls: number) => Promise<number[]>;

const channels = 8;
const rounds = 15;
const roundMs = 100;

function job<Options extends object>(
  label: string,
  route: string,
  shape: number[],
  optionsFor: (seed: number) => Options,
  run: (channel: Tensor, options: Options) => Result,
  targets: Pick<Job, 'computeTarget' | 'httpTarget'>,
): Job {
  const cases = Array.from({ length: channels }, (_, seed) => ({
    channel: rayleigh(shape, seed),
    options: optionsFor(seed),
  }));
  const requests = cases.map(({ channel, options }) => ({ channel, ...options }));
  return {
    label,
    route,
    requests,
    run: (index) => run(cases[index % channels].channel, cases[index % channels].options),
    ...targets,
  };
}

function incUs(tx: number, users: number, count: number, computeTarget: number, httpTarget: boolean): Job {
  const run = (channel: Tensor, options: { count: number }): Result => stlcUsers('inc-us', channel, options);
  return job(`\`inc-us\` (${tx},${users},${count})`, '/v1/stlc/users/inc-us', [users, 2, tx], () => ({ count }), run, {
    computeTarget,
    httpTarget,
  });
}

const jobs = [
  incUs(8, 12, 8, 15, true),
  incUs(64, 128, 16, 3, true),
  incUs(256, 512, 32, 2, false),
  job(
    '`sinr-greedy`, 16 users, 128 → 16',
    '/v1/stlc/antennas/sinr-greedy',
    [16, 2, 128],
    () => ({ count: 16, snrDb: 20 }),
    (channel, options) => stlcAntennas('sinr-greedy', channel, options),
    { computeTarget: 4, httpTarget: true },
  ),
  job(
    '`data-dependent`, 32 users, 16 antennas, 16 slots',
    '/v1/zf/users/data-dependent',
    [32, 1, 16],
    (seed) => ({ count: 16, symbols: qpsk([32, 16], seed) }),
    (channel, options) => zfUsers('data-dependent', channel, options),
    { computeTarget: 6, httpTarget: true },
  ),
  job(
    'PIM `relaxed`, ZF, 20 → 8',
    '/v1/pim/antennas/relaxed',
    [2, 4, 20],
    () => ({ count: 8, precoding: 'zf', activePositions: 2 }) as const,
    (channel, options) => pimAntennas('relaxed', channel, options),
    { computeTarget: 5, httpTarget: false },
  ),
  job(
    '`mmse`, 273 subbands, 16 users, 64 antennas',
    '/v1/precoders/mmse',
    [273, 16, 1, 64],
    () => ({ snrDb: 20 }),
    (channel, options) => precode('mmse', channel, options),
    { httpTarget: true },
  ),
];

/** What the peer reports of its answer: the choice, or one entry of the first and of the last precoder. */
function summaryOf({ users, antennas, precoder: { shape, data } }: Result): number[] {
  return users ?? antennas ?? [data[0], data[data.length - 2 * shape[1] * shape[2]]];
}

limitRunTime(15);
const numpy = await startNumpy();
const service = await startReplica();
const connection = await Connection.open(service.port);

async function checkAgreement({ label, route, requests, run }: Job): Promise<void> {
  const theirs = await numpy?.load(
    route.split('/')[4] ?? 'mmse',
    requests.map((request) => packed(request, 'json')),
  );
  for (const [index, request] of requests.entries()) {
    const ours = run(index);
    const served = await connection.call(route, request, 'msgpack');
    const sameAsNumpy = summaryOf(ours).every((value, i) => !theirs || Math.abs(value - theirs[index][i]) < 1e-9);
    const sameOverHttp = isDeepStrictEqual(
      [served.users, served.antennas, served.sumRate],
      [ours.users, ours.antennas, ours.sumRate],
    );
    if (!sameAsNumpy || !sameOverHttp) throw new Error(`${label}: the answers differ on channel ${index}`);
  }
}

/** The sides take turns, so that a change in the machine's speed reaches them all. The first rounds only warm up. */
async function measure({ route, requests, run }: Job): Promise<number[][]> {
  const onTheWire = (wire: Wire): Side => {
    const encoded = requests.map((request) => [Buffer.concat(encodeRequest(route, request, wire))]);
    return (calls) => timeCalls(calls, (index) => connection.send(encoded[index % channels]));
  };
  const withCoding =
    (wire: Wire): Side =>
    (calls) =>
      timeCalls(calls, (index) => connection.call(route, requests[index % channels], wire));
  const library: Side = (calls) => timeCalls(calls, run);
  const sides = [
    library,
    onTheWire('msgpack'),
    onTheWire('json'),
    withCoding('msgpack'),
    withCoding('json'),
    ...(numpy ? [numpy.time] : []),
  ];
  const times: number[][] = sides.map(() => []);
  const calls = sides.map(() => 1);
  for (let round = -5; round < rounds; round++) {
    for (const [side, time] of sides.entries()) {
      const taken = await time(calls[side]);
      calls[side] = Math.ceil(roundMs / median(taken));
      if (round >= 0) times[side] = times[side].concat(taken);
    }
  }
  return times;
}

printMachine();
console.log(
  numpy
    ? `NumPy ${numpy.version}`
    : 'NumPy was not found (set PYTHON to an interpreter that has it), so only our side is timed',
);
const computeRows: string[][] = [];
const httpRows: string[][] = [];
const codedRows: string[][] = [];
for (const measured of jobs) {
  await checkAgreement(measured);
  const [compute, msgpack, json, codedMsgpack, codedJson, peer] = await measure(measured);
  const { label, computeTarget, httpTarget } = measured;
  const speed = (times: number[]): number => median(peer) / median(times);
  const ratio = (times: number[]): string => (peer ? `${speed(times).toFixed(1)}×` : '');
  const target = (least: number | undefined, times: number[]): string =>
    peer && least ? `${least}×, ${verdict(speed(times) >= least)}` : '';
  computeRows.push([
    label,
    peer ? medianAndTail(peer) : '',
    medianAndTail(compute),
    ratio(compute),
    target(computeTarget, compute),
  ]);
  const slower = median(json) > median(msgpack) ? json : msgpack;
  httpRows.push([
    label,
    medianAndTail(msgpack),
    ratio(msgpack),
    medianAndTail(json),
    ratio(json),
    target(Number(httpTarget), slower),
  ]);
  codedRows.push([
    label,
    duration(median(codedMsgpack)),
    ratio(codedMsgpack),
    duration(median(codedJson)),
    ratio(codedJson),
  ]);
}
const wires = ['Job', 'MessagePack', 'Speed', 'JSON, base64', 'Speed'];
printTable('Compute, one thread each, median / p99', ['Job', 'NumPy', 'Library', 'Speed', 'Target'], computeRows);
printTable("HTTP round trip against NumPy's compute, median / p99", [...wires, 'Target'], httpRows);
printTable("With this client's encoding and decoding, median", wires, codedRows);
connection.close();
numpy?.stop();
await service.stop();
