import { z } from 'zod';
import { pointSchema } from '../../catalogue/simulations/schemas.js';
import { SchedulerError } from '../../core/errors.js';
import { decodeText } from '../../formats/files/text-encoding.js';
import { describeValue, isRecord, quote } from '../../formats/wording.js';
import { definitions, type ExperimentName, experimentNames } from '../../simulation/definitions.js';
import { RESULT_FORMAT, RESULT_VERSION, type SimulationResult } from '../../simulation/result.js';

const line = z.string().regex(/^\P{Cc}*$/u);
const word = z.string().regex(/^[\w/.+-]{1,64}$/);

/** A scenario is checked by its form alone, so that a file still opens after a field's range or choices have changed. */
function resultSchema(experiment: ExperimentName): z.ZodType {
  const scenario = z
    .record(word, z.union([z.number(), word, z.boolean(), z.array(z.number())]))
    .refine((fields) => Array.isArray(fields[definitions[experiment].axis]) && typeof fields.seed === 'number', {
      message: `it needs its seed and its ${definitions[experiment].axis} list`,
    });
  return z.strictObject({
    format: z.literal(RESULT_FORMAT),
    version: z.literal(RESULT_VERSION),
    release: word,
    experiment: z.literal(experiment),
    command: line,
    channelDigest: word.optional(),
    shard: z
      .strictObject({ index: z.int().min(0), count: z.int().min(1) })
      .refine(({ index, count }) => index < count, { message: 'its index must be below its count' })
      .optional(),
    curves: z.array(z.strictObject({ command: line, scenario, points: z.array(pointSchema(experiment)) })).min(1),
  });
}

/**
 * Reads what `simulate` or `merge` wrote, in UTF-8 or UTF-16.
 * @param name the file, for errors
 */
export function parseResult(bytes: Uint8Array, name: string): SimulationResult {
  const refusal = (detail: string): SchedulerError => new SchedulerError('malformed_body', `${name} ${detail}`);
  const foreign = 'is not a simulation result; give the .json files that `simulate` wrote';
  let text = '';
  let stored: unknown;
  try {
    text = decodeText(bytes);
    stored = JSON.parse(text);
  } catch {
    const startsLikeOne = text.includes(RESULT_FORMAT) || /^\s*(\{\s*("[\w": -]*)?)?$/.test(text);
    throw refusal(
      startsLikeOne ? 'is cut short or damaged: it is not complete JSON. Copy it again, or run it again' : foreign,
    );
  }
  if (!isRecord(stored) || stored.format !== RESULT_FORMAT) throw refusal(foreign);
  if (stored.version !== RESULT_VERSION) {
    const version = describeValue(stored.version);
    throw refusal(
      `has format version ${version}, but this release reads version ${RESULT_VERSION}; use the release that wrote it`,
    );
  }
  const experiment = experimentNames.find((known) => known === stored.experiment);
  if (!experiment)
    throw refusal(`is of experiment ${describeValue(stored.experiment)}, which this release does not have`);
  const [issue] = resultSchema(experiment).safeParse(stored).error?.issues ?? [];
  if (!issue) return stored as unknown as SimulationResult;
  const fault = issue.code === 'unrecognized_keys' ? `${quote(issue.keys[0])} does not belong there` : issue.message;
  throw refusal(`is damaged at ${quote(`/${issue.path.join('/')}`)} (${fault}); run it again`);
}
