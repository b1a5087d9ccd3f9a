import { writeFile } from 'node:fs/promises';
import { buildApp } from '../src/http/app.js';
import { defaultSettings } from '../src/http/settings.js';

const app = await buildApp({ ...defaultSettings(), workers: 1, logLevel: 'silent' });
const reply = await app.inject('/openapi.json');
await app.close();
if (reply.statusCode !== 200) throw new Error(reply.body);

// One line to a list of numbers keeps the examples short and their changes readable.
const indented = JSON.stringify(reply.json(), undefined, 2);
const text = indented.replace(/\[\n[-+\d.e,\s]+\]/g, (list) => JSON.stringify(JSON.parse(list)).replaceAll(',', ', '));
await writeFile(new URL('../openapi/openapi.json', import.meta.url), `${text}\n`);
