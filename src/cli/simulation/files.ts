import { accessSync, constants, existsSync, mkdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { dirname, extname } from 'node:path';
import { invalidField, SchedulerError } from '../../core/errors.js';
import { defaultLimits } from '../../core/limits.js';
import { fileFault } from '../input.js';

/** A path as it goes in a message: quoted, so that no control character reaches the terminal. */
export function shownPath(path: string): string {
  return JSON.stringify(path);
}

function onFile<Result>(verb: string, path: string, action: () => Result): Result {
  try {
    return action();
  } catch (error) {
    throw fileFault(verb, shownPath(path), error);
  }
}

export function readInput(path: string): Uint8Array {
  const { size } = onFile('read', path, () => statSync(path));
  if (size > defaultLimits.maxBinaryBytes) {
    throw new SchedulerError(
      'too_large',
      `${shownPath(path)} has ${size} bytes, but the limit is ${defaultLimits.maxBinaryBytes}`,
    );
  }
  return onFile('read', path, () => readFileSync(path));
}

export function extensionOf(path: string): string {
  return extname(path).toLowerCase();
}

/** Makes the file's folder, so that a path that cannot be written fails before a long run and not after it. */
export function prepareOutput(path: string, extensions: readonly string[]): void {
  if (!extensions.includes(extensionOf(path))) {
    throw invalidField('out', `--out is ${shownPath(path)}, but its name must end in ${extensions.join(' or ')}`);
  }
  onFile('write', path, () => {
    mkdirSync(dirname(path), { recursive: true });
    if (existsSync(path)) writeFileSync(path, '', { flag: 'a' });
    else accessSync(dirname(path), constants.W_OK);
  });
}

export function writeOutput(path: string, content: string | Uint8Array): void {
  onFile('write', path, () => writeFileSync(path, content));
}

export function jsonText(value: unknown): string {
  return `${JSON.stringify(value, null, 1)}\n`;
}
