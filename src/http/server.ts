import { setTimeout as sleep } from 'node:timers/promises';
import closeWithGrace from 'close-with-grace';
import type { FastifyInstance } from 'fastify';
import { buildApp } from './app.js';
import type { Settings } from './settings.js';

const listenMends: Record<string, string> = {
  EADDRINUSE: 'the port is in use; set PORT or --port to another',
  EACCES: 'the port needs privileges; set PORT or --port above 1023',
  EADDRNOTAVAIL: 'the address is not one of this machine; check HOST or --host',
};

async function listen(app: FastifyInstance, { host, port }: Settings): Promise<string> {
  try {
    return await app.listen({ host, port });
  } catch (error) {
    await app.close();
    const { code = '', message } = error as NodeJS.ErrnoException;
    throw new Error(`cannot serve on ${host}:${port}: ${listenMends[code] ?? message}`, { cause: error });
  }
}

/** Serves until a signal. Then readiness turns off, the listener closes, and open requests finish. */
export async function serve(settings: Settings): Promise<void> {
  const app = await buildApp(settings);
  const { service } = app;
  const url = await listen(app, settings);

  const { shutdownDelayMs, shutdownTimeoutMs, workers } = settings;
  const delay = Math.min(shutdownDelayMs + shutdownTimeoutMs, 2 ** 31 - 1);
  closeWithGrace({ delay, logger: service.log }, async ({ signal, err }) => {
    service.draining = true;
    service.log[err ? 'fatal' : 'info']({ signal, err }, 'Draining');
    service.log.flush();
    // A load balancer goes on sending until it has seen readiness fail.
    if (signal === 'SIGTERM') await sleep(shutdownDelayMs);
    await app.close();
  });
  service.log.info({ url, workers }, `Listening on ${url}; the API is described at ${url}/docs`);
  service.log.flush();
}
