import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import { onTestFinished, vi } from 'vitest';

export const mainFile = fileURLToPath(new URL('../../../dist/cli/main.js', import.meta.url));

export function eventually(check) {
  return vi.waitFor(check, { timeout: 30_000, interval: 10 });
}

/** The built service as a process of its own, on a free loopback port. It ends with the test. */
export async function startServer(environment, nodeFlags = []) {
  const env = { PORT: '0', WORKERS: '1', ...environment };
  const child = spawn(process.execPath, [...nodeFlags, mainFile, 'serve'], {
    env,
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  onTestFinished(() => void child.kill('SIGKILL'));
  const exited = once(child, 'close');
  const log = [];
  const lines = createInterface({ input: child.stdout }).on('line', (line) => log.push(JSON.parse(line)));
  await once(lines, 'line');
  return { child, exited, log, url: log[0].url };
}

export function postJson(url, [route, request], signal = undefined) {
  const headers = { 'content-type': 'application/json' };
  return fetch(url + route, { method: 'POST', headers, body: JSON.stringify(request), signal });
}
