import { mergeShards } from '../../simulation/result.js';
import { readInput, shownPath } from './files.js';
import { type OutputOptions, prepareOutputs, writeOutputs } from './output.js';
import { parseResult } from './result-file.js';

export async function mergeCommand(files: readonly string[], flags: OutputOptions): Promise<void> {
  const shards = files.map((file) => ({
    name: shownPath(file),
    result: parseResult(readInput(file), shownPath(file)),
  }));
  const result = mergeShards(shards);
  prepareOutputs(result.experiment, flags, false);
  await writeOutputs(result, flags);
}
