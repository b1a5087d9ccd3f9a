import { expect } from 'vitest';
import { SchedulerError } from '../../src/index.js';

/** Numbers, or lists of them, agree to a relative tolerance. */
export function expectNear(actual, expected, tolerance = 1e-8) {
  const [got, wanted] = [[actual].flat(3), [expected].flat(3)];
  expect(got).toHaveLength(wanted.length);
  const scale = Math.max(...wanted.map(Math.abs));
  expect(Math.max(...got.map((value, i) => Math.abs(value - wanted[i])))).toBeLessThanOrEqual(tolerance * scale);
}

/** Any other error is a fault, and is thrown on. */
export function resultOrRefusal(call) {
  try {
    return call();
  } catch (error) {
    if (error instanceof SchedulerError) return error;
    throw error;
  }
}

export function refusal(call) {
  const outcome = resultOrRefusal(call);
  expect(outcome).toBeInstanceOf(SchedulerError);
  return outcome;
}

export const warningCodes = (result) => result.warnings.map(({ code }) => code);
