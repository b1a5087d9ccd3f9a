import { errorFrom } from './problem-error.js';
import { readTensors, writeRequest } from './tensors.js';
import type { Catalogue, FileFields, FileRoute, ReplyOf, RequestOf, Route } from './types.js';

export interface ClientOptions {
  /** For a service with `API_KEYS`. */
  apiKey?: string;
  /** How many times a request is sent again after a 503. Default 3. */
  retries?: number;
  /** The longest wait before a retry, whatever `Retry-After` asks. Default 5000. */
  maxRetryDelayMs?: number;
}

export interface CallOptions {
  /** Cancels the call, on the service too. `AbortSignal.timeout(ms)` bounds it, retries included. */
  signal?: AbortSignal;
}

function pause(ms: number, signal: AbortSignal | undefined): Promise<void> {
  return new Promise((resolve) => {
    const end = (): void => {
      clearTimeout(timer);
      signal?.removeEventListener('abort', end);
      resolve();
    };
    const timer = setTimeout(end, signal?.aborted ? 0 : ms);
    signal?.addEventListener('abort', end);
  });
}

/** `Retry-After`, or a second, and up to half as much again so that refused callers do not return together. */
function retryDelayMs(reply: Response): number {
  const asked = reply.headers.get('retry-after') ?? '';
  return (/^\d+$/.test(asked) ? Number(asked) : 1) * 1000 * (1 + Math.random() / 2);
}

/** Calls a mimo-scheduler service, from Node or a browser. A reply other than 200 throws a `ProblemError`. */
export class SchedulerClient {
  private readonly url: string;
  private readonly options: Required<ClientOptions>;

  constructor(
    url: string | URL = 'http://127.0.0.1:8080',
    { apiKey = '', retries = 3, maxRetryDelayMs = 5000 }: ClientOptions = {},
  ) {
    this.url = String(url).replace(/\/+$/, '');
    if (!/^https?:\/\//i.test(this.url)) throw new TypeError(`url is "${url}"; start it with http:// or https://`);
    if (!Number.isInteger(retries) || retries < 0) {
      throw new RangeError(`retries must be a whole number from 0, but is ${retries}`);
    }
    this.options = { apiKey, retries, maxRetryDelayMs };
  }

  async post<Path extends Route>(route: Path, request: RequestOf<Path>, options?: CallOptions): Promise<ReplyOf<Path>> {
    return readTensors(await this.send(route, writeRequest(request), options)) as ReplyOf<Path>;
  }

  /** @param file the bytes of a .npy, .npz, .mat or text file */
  async postFile<Path extends FileRoute>(
    route: Path,
    file: Blob | Uint8Array,
    fields: FileFields<Path> = {},
    options?: CallOptions,
  ): Promise<ReplyOf<Path>> {
    const given = Object.entries(fields).filter(([, value]) => value !== undefined);
    const query = new URLSearchParams(given.map(([name, value]) => [name, String(value)]));
    return readTensors(await this.send(`${route}?${query}`, file as BodyInit, options)) as ReplyOf<Path>;
  }

  /** Each route's fields and example, and the limits in force. */
  async algorithms(options?: CallOptions): Promise<Catalogue> {
    return (await this.send('/v1/algorithms', undefined, options)) as Catalogue;
  }

  private async send(path: string, body: BodyInit | undefined, { signal }: CallOptions = {}): Promise<unknown> {
    const { apiKey, retries, maxRetryDelayMs } = this.options;
    const headers = {
      accept: 'application/json',
      ...(body !== undefined && {
        'content-type': `application/${typeof body === 'string' ? 'json' : 'octet-stream'}`,
      }),
      ...(apiKey && { authorization: `Bearer ${apiKey}` }),
    };
    const method = body === undefined ? 'GET' : 'POST';
    for (let attempt = 0; ; attempt++) {
      const reply = await fetch(this.url + path, { method, headers, body, signal });
      if (reply.ok) return reply.json();
      const error = await errorFrom(reply);
      if (reply.status !== 503 || attempt === retries) throw error;
      await pause(Math.min(retryDelayMs(reply), maxRetryDelayMs), signal);
    }
  }
}
