// Preloaded into the service: a worker that begins to write a reply for exactly 77 users dies, as if out of memory.
import { isMainThread } from 'node:worker_threads';

if (!isMainThread) {
  const { stringify } = JSON;
  JSON.stringify = (value, ...rest) => (value?.dimensions?.users === 77 ? process.exit(1) : stringify(value, ...rest));
}
