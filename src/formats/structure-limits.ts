import { SchedulerError } from '../core/errors.js';
import type { Limits } from '../core/limits.js';

/** What a scan of a JSON or MessagePack body found, before any of it was built. */
export interface Structure {
  depth: number;
  values: number;
  /** Lists and objects, which cost far more memory than the bytes that declare them. */
  containers: number;
}

/** Twice what the deepest request needs. */
export const maxDepth = 16;
const maxContainers = 2 ** 21;
/** Room for the fields beside the tensors. */
const otherValues = 2 ** 20;

export function checkStructure({ depth, values, containers }: Structure, limits: Limits): void {
  if (depth > maxDepth) {
    throw new SchedulerError('malformed_body', `the body nests more than ${maxDepth} deep; no request needs that`);
  }
  if (containers > maxContainers) {
    throw new SchedulerError('too_large', `the body holds over ${maxContainers} lists; send tensors flat or packed`);
  }
  if (values - containers > 2 * limits.maxEntries + otherValues) {
    const rule = `a request may hold ${limits.maxEntries} complex entries`;
    throw new SchedulerError('too_large', `the body holds about ${values} values, but ${rule}; send fewer at a time`);
  }
}
