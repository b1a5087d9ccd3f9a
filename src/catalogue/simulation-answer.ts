import type { Limits } from '../core/limits.js';
import { type Encoding, encode } from '../formats/encoding.js';
import { describeMissingRoute } from './algorithms.js';
import type { Answer } from './answer.js';
import { checkDeadline } from './call.js';
import { refusal } from './problem.js';
import { checkFinite } from './reply.js';
import type { SimulationEntry } from './simulation-entry.js';
import { simulationEntries } from './simulations.js';
import { readUpload, type Upload } from './upload.js';
import { checkFields } from './validation.js';

export function simulationRoute({ name }: SimulationEntry): string {
  return `/v1/simulations/${name}`;
}

/** @param elapsedMs how much of the deadline is already spent */
export async function answerSimulation(
  route: string,
  upload: Upload,
  elapsedMs: () => number,
  encoding: Encoding,
  limits: Limits,
): Promise<Answer> {
  const entry = simulationEntries.find((candidate) => simulationRoute(candidate) === route);
  if (!entry) throw refusal('not_found', describeMissingRoute(route, simulationEntries.map(simulationRoute)));
  const request = checkFields(entry.request, await readUpload(upload, entry.request.shape, limits), limits);
  const deadlineMs = checkDeadline(request.deadlineMs as number | undefined, limits);
  const start = performance.now();
  const result = entry.run(request, Math.max(0, deadlineMs - elapsedMs()), limits);
  const computeMs = performance.now() - start;
  checkFinite(result);
  return { body: encode(result, encoding), computeMs, operations: 0 };
}
