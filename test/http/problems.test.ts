import { describe, expect, it } from 'vitest';
import { base64, flat, gaussian, useService } from './support/service.js';

const service = useService();
const route = '/v1/stlc/users/inc-us';
const tensor = gaussian([4, 2, 3]);
const channel = flat(tensor);
const packed = base64(tensor);

function expectProblem(reply, status, code, detail) {
  expect(reply.headers['content-type']).toMatch(/^application\/problem\+json/);
  expect(reply.json()).toMatchObject({ status, code, detail: expect.stringMatching(detail) });
  expect(reply.statusCode).toBe(status);
}

it.each([
  [{ snr_db: 1 }, '/snr_db', /"snr_db" is not a field.*nearest is snrDb/],
  [{ snr: 1 }, '/snr', /nearest is snrDb/],
  [{ 'a/b': 1 }, '/a~1b', /not a field/],
  [{ count: undefined }, '/count', /count is missing.*How many users/],
  [{ count: '2' }, '/count', /count must be a .*number, but is "2"/],
  [{ count: 1.5 }, '/count', /whole number, but is 1.5/],
  [{ count: 0 }, '/count', /at least 1, but is 0/],
  [{ count: 4 }, '/count', /count is 4/],
  [{ snrDb: null }, '/snrDb', /finite number, but is null/],
  [{ indexBase: 2 }, '/indexBase', /one of 0, 1, but is 2/],
  [{ deadlineMs: 60_001 }, '/deadlineMs', /at most 60000/],
  [{ axes: ['user', 'rx', 'antenna'] }, '/axes/2', /axes\[2\] must be one of/],
  [{ axes: ['user', 'tx'] }, '/axes', /shape \[4, 2, 3\]/],
  [{ axes: Array(5000).fill('x') }, '/axes', /longer than 4096/],
  [{ rxAntennas: 1 }, '/rxAntennas', /rx axis of channel has length 2/],
  [{ channel: undefined }, '/channel', /channel is missing/],
  [{ channel: [[1, 2]] }, '/channel', /drop imaginary parts/],
  [{ channel: { re: [1] } }, '/channel/im', /send both/],
  [{ channel: { real: [1], imag: [1] } }, '/channel/real', /nearest is re/],
  [{ channel: { re: [], im: [] } }, '/channel', /empty/],
  [{ channel: { re: [[1], [2, 3]], im: [[1], [2]] } }, '/channel/re/1', /list of 1, but is a list of 2/],
  [{ channel: { re: [[1], [2]], im: [[1], [null]] } }, '/channel/im/1/0', /NaN and Infinity as null/],
  [{ channel: { re: [[1], [2]], im: [[1], [2]], order: 'F' } }, '/channel/order', /only to flat/],
  [{ channel: { ...channel, shape: [3, 8] } }, '/channel', /row count, 3.*users of 2/],
  [{ channel: { ...channel, shape: [4, 2, 4] } }, '/channel/re', /list of 32, but is a list of 24/],
  [{ channel: { ...channel, shape: [4, -2, -3] } }, '/channel/shape/1', /holds -2/],
  [{ channel: { ...channel, shape: [2, 2, 2, 3] } }, '/channel', /refined/],
  [{ channel: { ...packed, dtype: 'complex64' } }, '/channel/data', /is the dtype complex128/],
  [{ channel: { ...packed, dtype: 'float64' } }, '/channel/dtype', /"complex64" or "complex128"/],
  [{ channel: { ...packed, data: `b'${packed.data}'` } }, '/channel/data', /must be base64/],
  [{ channel: base64({ ...tensor, data: tensor.data.with(5, Number.NaN) }) }, '/channel', /NaN|finite/],
])('points at the fault in case %#', async (fields, pointer, detail) => {
  const reply = await service.post(route, { channel, count: 2, ...fields });
  expectProblem(reply, 422, 'invalid_request', detail);
  expect(reply.json().errors[0].pointer).toBe(pointer);
});

it('asks for rxAntennas where stacked rows have no default', async () => {
  for (const path of ['precoders/bd', 'bd/users/sum-rate']) {
    const reply = await service.post(`/v1/${path}`, { channel: { ...channel, shape: [4, 6] }, snrDb: 0 });
    expectProblem(reply, 422, 'invalid_request', /rxAntennas is missing/);
  }
});

it('stays short however much is wrong', async () => {
  const junk = Object.fromEntries(Array.from({ length: 200 }, (_, i) => [`${i}`.repeat(300), 1]));
  const reply = await service.post(route, { channel, ...junk });
  expect(reply.json().errors).toHaveLength(10);
  expect(reply.body.length).toBeLessThan(4000);
});

it.each([
  ['cuont=2', /nearest is count/],
  ['count=', /but is ""/],
  ['count=0x2', /but is "0x2"/],
  ['count=1&count=2', /give it once/],
  ['count=2&seed=1', /both in the request and beside it/],
  ['count=2&variable=H', /\.mat or \.npz/],
  ['count=2&__proto__=1', /not a field/],
])('refuses the query %s', async (query, detail) => {
  expectProblem(await service.post(`${route}?${query}`, { channel, seed: 1 }), 422, 'invalid_request', detail);
});

it.each([
  ['application/json', '', /empty/],
  ['application/x-www-form-urlencoded', ' (1+2j) (3+4j) (5+6j) (7+8j)', /no line end/],
  ['application/json', '{"count": 2,}', /not JSON/],
  ['application/json', '['.repeat(100_000), /nests more than 16/],
  ['application/msgpack', '\x91'.repeat(100_000), /nests more than 16/],
  ['application/msgpack', '\x81\xa1a\xdd\xff\xff\xff\xff', /stops short/],
  ['application/msgpack', '\x81\xa1a\xd6\xff\0\0\0\0', /extension/],
  ['application/msgpack', '{"count": 2}', /another Content-Type/],
])('refuses malformed %s, case %#', async (type, text, detail) => {
  expectProblem(await service.post(route, Buffer.from(text, 'latin1'), type), 400, 'malformed_body', detail);
});

it('names what a wrong route, method or type should have been', async () => {
  expectProblem(await service.post('/v1/stlc/users/best', {}), 404, 'not_found', /original-sus, sus, lc-sus, inc-us/);
  expectProblem(await service.post('/v1/precoder/zf', 'x', 'image/png'), 404, 'not_found', /is \/v1\/precoders\/zf/);
  const get = await service.app.inject(route);
  expectProblem(get, 405, 'method_not_allowed', /takes POST, not GET/);
  expect(get.headers.allow).toBe('POST');
  for (const type of ['multipart/form-data; boundary=x', 'nonsense']) {
    expectProblem(await service.post(route, 'x', type), 415, 'unsupported_media_type', /--data-binary/);
  }
  const zipped = await service.post(route, '{}', 'application/json', { 'content-encoding': 'gzip' });
  expectProblem(zipped, 415, 'unsupported_media_type', /uncompressed/);
  expectProblem(await service.app.inject('/v1/%zz'), 400, 'malformed_request', /url/);
});

describe('limits', () => {
  const limits = { maxUsers: 6, maxTxAntennas: 16, maxRxAntennas: 2, maxSubbands: 3, maxEntries: 400 };
  const small = useService({ ...limits, maxTextBytes: 8000, maxBinaryBytes: 12_000 });
  const mrt = (shape, fields = {}) =>
    small.post('/v1/precoders/mrt', { channel: base64(gaussian(shape), 'complex64'), ...fields });

  it.each([
    [[6, 1, 2], [7, 1, 2], /7 users/],
    [[1, 1, 16], [1, 1, 17], /17 transmit antennas/],
    [[1, 2, 4], [1, 3, 4], /3 receive antennas/],
    [[3, 1, 1, 2], [4, 1, 1, 2], /4 subbands/],
    [[3, 4, 2, 16], [3, 5, 2, 16], /400 complex entries/],
  ])('take %j and refuse %j', async (within, beyond, detail) => {
    expect((await mrt(within)).statusCode).toBe(200);
    expectProblem(await mrt(beyond), 413, 'too_large', detail);
  });

  it('bound the body by its kind, however it was declared', async () => {
    const padded = `{${' '.repeat(8000)}}`;
    expectProblem(await small.post(route, padded, 'application/json'), 413, 'too_large', /8000 bytes/);
    expectProblem(await small.post(route, padded, 'text/plain'), 413, 'too_large', /8000 bytes/);
    expectProblem(await small.postFile(route, Buffer.alloc(12_001)), 413, 'too_large', /12000 bytes/);
  });

  it('bound the reply', async () => {
    expectProblem(await mrt([3, 4, 2, 16], { precoderFormat: 'nested' }), 413, 'too_large', /precoderFormat/);
    const request = { channel: flat(gaussian([1, 16])), symbols: flat(gaussian([1, 26])), count: 1 };
    expectProblem(
      await small.post('/v1/zf/users/data-dependent', request),
      413,
      'too_large',
      /transmit would hold 416/,
    );
  });

  it('refuse work that cannot stop early', async () => {
    const request = { channel: base64(gaussian([512, 2, 512]), 'complex64'), count: 512, deadlineMs: 1 };
    expectProblem(await service.post('/v1/stlc/users/sus', request), 422, 'work_limit', /limit is 10 s/);
  });
});
