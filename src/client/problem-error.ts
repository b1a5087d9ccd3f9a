import type { Problem } from './types.js';

/** A reply other than 200. Its code is `http_error` if something other than the service, such as a proxy, sent it. */
export class ProblemError extends Error {
  override readonly name: string = 'ProblemError';

  constructor(
    readonly status: number,
    readonly code: Problem['code'] | 'http_error',
    readonly detail: string,
    /** The fields at fault. */
    readonly errors: NonNullable<Problem['errors']> = [],
  ) {
    super(`${code}: ${detail}`);
  }
}

function parseProblem(text: string): Partial<Problem> {
  try {
    return JSON.parse(text) ?? {};
  } catch {
    return {};
  }
}

export async function errorFrom(reply: Response): Promise<ProblemError> {
  const text = await reply.text();
  const { code, detail, errors } = parseProblem(text);
  if (code && detail) return new ProblemError(reply.status, code, detail, errors);
  return new ProblemError(reply.status, 'http_error', `HTTP ${reply.status}: ${text.slice(0, 200)}`);
}
