// Prints what the TypeScript client gets for the cases in clients.external.ts, which also type-checks this file.
import { ProblemError, type ReplyOf, SchedulerClient, type Tensor } from 'mimo-scheduler/client';

const [url, apiKey] = process.argv.slice(2);
const route = '/v1/stlc/users/inc-us';
const data = Float64Array.from({ length: 2 * 4 * 70 }, (_, part) => {
  const i = part >> 1;
  const n = 1 + 1000 * Math.floor(i / 70) + 100 * (Math.floor(i / 10) % 7) + 10 * (Math.floor(i / 5) % 2) + (i % 5);
  return part % 2 ? Math.sin(0.11 * n ** 2) : Math.cos(0.37 * n ** 2);
});
const band: Tensor = { shape: [4, 7, 2, 5], data };
const channel: Tensor = { shape: [7, 2, 5], data: data.subarray(0, 140) };

const shown = ({ users, precoder }: ReplyOf<typeof route>) => ({
  users,
  shape: precoder?.shape,
  parts: [...(precoder?.data ?? [])],
});
const failure = (error: unknown) => error instanceof ProblemError && { code: error.code, message: error.message };

const client = new SchedulerClient(url, { apiKey });
const { results } = await client.post('/v1/batch', { route, channels: band, parameters: { count: 3 } });
const cases = {
  double: shown(await client.post(route, { channel, count: 3 })),
  single: shown(await client.post(route, { channel: { ...channel, data: Float32Array.from(channel.data) }, count: 3 })),
  invalid: await client.post(route, { channel, count: 6 }).catch(failure),
  keyless: await new SchedulerClient(url).post(route, { channel, count: 3 }).catch(failure),
  batch: shown(results[0] as ReplyOf<typeof route>),
  band: shown(await client.post('/v1/stlc/users/refined', { channel: band, count: 3 })),
};
console.log(JSON.stringify(cases));

export async function mistakesThatDoNotCompile(): Promise<void> {
  // @ts-expect-error: no such route
  await client.post('/v1/stlc/users/best', { channel, count: 3 });
  // @ts-expect-error: count is required
  await client.post(route, { channel });
  // @ts-expect-error: the field is snrDb
  await client.post(route, { channel, count: 3, snr: 10 });
  // @ts-expect-error: a tensor is not a list
  await client.post(route, { channel: [[1]], count: 3 });
  // @ts-expect-error: this family chooses no antennas
  (await client.post(route, { channel, count: 3 })).antennas;
  // @ts-expect-error: a simulation takes no file
  await client.postFile('/v1/simulations/pim', new Uint8Array());
}
