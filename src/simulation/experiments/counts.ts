import { invalidField } from '../../core/errors.js';

/** How many users to serve: `count`, or as many as the antennas can separate. */
export function servedCount(scenario: { count: number | undefined; userCount: number; txAntennas: number }): number {
  const { userCount, txAntennas, count = Math.min(userCount, txAntennas) } = scenario;
  if (count > userCount) throw invalidField('count', `count is ${count}, but userCount is only ${userCount}`);
  if (count > txAntennas) {
    throw invalidField(
      'count',
      `count is ${count}, but ${txAntennas} transmit antennas can separate at most ${txAntennas} users`,
    );
  }
  return count;
}

/** How many antennas to use: `count`, or the least that will do. */
export function antennaCount(scenario: { count: number | undefined; txAntennas: number }, least: number): number {
  const { txAntennas, count = least } = scenario;
  if (txAntennas < least)
    throw invalidField('txAntennas', `txAntennas is ${txAntennas}, but these users need at least ${least}`);
  if (count >= least && count <= txAntennas) return count;
  throw invalidField('count', `count is ${count}, but these users need from ${least} to all ${txAntennas} antennas`);
}
