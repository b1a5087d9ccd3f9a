import { SingleBar } from 'cli-progress';

const STEPS = 1000;
const LOG_INTERVAL_MS = 30_000;

/** Shows progress on standard error while `work` runs: a bar on a terminal, and a line every 30 s in a log. */
export async function withProgress<Result>(
  label: string,
  work: (onProgress: (share: number) => void) => Promise<Result>,
): Promise<Result> {
  const format = `${label} {bar} {percentage}%`;
  const bar = new SingleBar({
    format,
    clearOnComplete: true,
    noTTYOutput: true,
    notTTYSchedule: LOG_INTERVAL_MS,
    linewrap: true,
  });
  let done = 0;
  // A short run leaves a log empty.
  const start = setTimeout(() => bar.start(STEPS, done), process.stderr.isTTY ? 0 : LOG_INTERVAL_MS);
  try {
    return await work((share) => {
      done = Math.floor(share * STEPS);
      bar.update(done);
    });
  } finally {
    clearTimeout(start);
    bar.stop();
  }
}
