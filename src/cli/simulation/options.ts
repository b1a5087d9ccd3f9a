import { type Command, InvalidArgumentError, Option } from 'commander';
import { invalidField } from '../../core/errors.js';
import { flagName } from '../../core/flags.js';
import type { Field, Fields, FieldValue } from '../../simulation/fields.js';
import type { Shard } from '../../simulation/shard.js';

const LONGEST_RANGE = 10_000;

export function parseNumber(text: string): number {
  if (/^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(text.trim())) return Number(text);
  throw new InvalidArgumentError(`${JSON.stringify(text)} is not a number.`);
}

/** One number, or a range as MATLAB writes it: first:last or first:step:last. */
function parseRange(text: string): number[] {
  const parts = text.split(':').map(parseNumber);
  if (parts.length === 1) return parts;
  const [first, step, last] = parts.length === 2 ? [parts[0], 1, parts[1]] : parts;
  const length = Math.floor((last - first) / step + 1e-9) + 1;
  if (parts.length > 3 || !(length >= 1 && length <= LONGEST_RANGE)) {
    throw new InvalidArgumentError(`A range is first:step:last, such as 0:2:20, with 1 to ${LONGEST_RANGE} values.`);
  }
  const scale = Math.max(Math.abs(first), Math.abs(last), Math.abs(step));
  const decimals = Math.max(0, Math.min(100, 12 - Math.ceil(Math.log10(scale))));
  // Rounding keeps 0:0.1:1 from holding 0.30000000000000004.
  return Array.from({ length }, (_, i) => Number((first + i * step).toFixed(decimals)) + 0);
}

export function parseNumbers(text: string): number[] {
  return text.split(',').flatMap(parseRange);
}

export function parseWords(text: string): string[] {
  return text.split(',').map((word) => word.trim());
}

export function parseShard(text: string): Shard {
  const match = /^(\d+)\/(\d+)$/.exec(text);
  if (!match) throw new InvalidArgumentError('Write it as i/n, such as 0/4.');
  return { index: Number(match[1]), count: Number(match[2]) };
}

function fieldOption(name: string, field: Field): Option {
  if (field.kind === 'flag') return new Option(flagName(name), field.description);
  const choices = field.kind === 'choice' ? ` One of ${field.choices.join(', ')}.` : '';
  const fallback = field.default === undefined ? '' : ` Default: ${field.default}.`;
  const placeholder = { choice: 'name', number: 'number', list: 'list' }[field.kind];
  const option = new Option(`${flagName(name)} <${placeholder}>`, field.description + choices + fallback);
  return option.argParser<FieldValue | string[]>(field.kind === 'choice' ? parseWords : parseNumbers);
}

/** Gives the command one flag for each field. The values are checked later, as the library checks them. */
export function addFieldOptions(command: Command, fields: Fields): Command {
  for (const [name, field] of Object.entries(fields)) command.addOption(fieldOption(name, field));
  return command;
}

/** One scenario for each combination of the values given, where a field that takes one value was given several. */
export function combinations(fields: Fields, options: Record<string, unknown>): Record<string, FieldValue>[] {
  let scenarios: Record<string, FieldValue>[] = [{}];
  for (const [name, { kind }] of Object.entries(fields)) {
    if (options[name] === undefined) continue;
    const values = (
      kind === 'list' || kind === 'flag' ? [options[name]] : [...new Set(options[name] as unknown[])]
    ) as FieldValue[];
    if (scenarios.length * values.length > LONGEST_RANGE) {
      throw invalidField(name, `the values given make more than ${LONGEST_RANGE} curves; sweep fewer at once`);
    }
    scenarios = scenarios.flatMap((scenario) => values.map((value) => ({ ...scenario, [name]: value })));
  }
  return scenarios;
}
