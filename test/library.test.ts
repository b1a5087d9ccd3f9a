import { execFileSync } from 'node:child_process';
import { expect, it } from 'vitest';

it.each(['mimo-scheduler', 'mimo-scheduler/link', 'mimo-scheduler/simulation', 'mimo-scheduler/client'])(
  '%s loads without Fastify',
  (entry) => {
    const script = `
      import { createRequire } from 'node:module';
      const loaded = () => Object.keys(createRequire(import.meta.url).cache).some((file) => file.includes('/fastify/'));
      const names = Object.keys(await import('${entry}'));
      const before = loaded();
      await import('fastify');
      console.log(JSON.stringify([names.length > 0, before, loaded()]));`;
    const output = execFileSync(process.execPath, ['--input-type=module', '--eval', script], { encoding: 'utf8' });
    expect(JSON.parse(output)).toEqual([true, false, true]);
  },
);
