import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Command } from 'commander';
import { afterAll, vi } from 'vitest';
import { addSimulationCommands } from '../../../src/cli/simulation/commands.js';

/** Runs a command in this process, and returns what it printed. */
export async function run(...args) {
  const program = new Command().exitOverride().configureOutput({ writeErr: () => {} });
  addSimulationCommands(program);
  const printed = [];
  const output = vi.spyOn(process.stdout, 'write').mockImplementation((text) => printed.push(text) > 0);
  const log = vi.spyOn(process.stderr, 'write').mockImplementation(() => true);
  try {
    await program.parseAsync(args, { from: 'user' });
  } finally {
    output.mockRestore();
    log.mockRestore();
  }
  return printed.join('');
}

/** Worker threads need the compiled files, so these run on one. */
export function simulate(line, ...more) {
  return run('simulate', ...line.split(' '), '--workers=1', ...more);
}

export function useFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'simulation-'));
  afterAll(() => rmSync(folder, { recursive: true }));
  const path = (name) => join(folder, name);
  return { path, read: (name) => readFileSync(path(name), 'utf8') };
}
