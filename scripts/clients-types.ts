// Writes src/client/schema.ts, the TypeScript client's types, from the OpenAPI document. The build runs it.
import { createHash } from 'node:crypto';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';

interface PathItem {
  post?: { requestBody: { content: Record<string, { example?: unknown }> } };
}

async function generate(documentText: string): Promise<string> {
  const { default: openapiTs, astToString } = await import('openapi-typescript');
  const document = JSON.parse(documentText);
  // As comments, the examples' channels would be half of the file.
  for (const { post } of Object.values<PathItem>(document.paths)) {
    delete post?.requestBody.content['application/json'].example;
  }
  return astToString(await openapiTs(document, { defaultNonNullable: false }));
}

const read = (path: string): string => readFileSync(new URL(path, import.meta.url), 'utf8');
const output = new URL('../src/client/schema.ts', import.meta.url);
const inputs = ['../openapi/openapi.json', '../package-lock.json', import.meta.url].map(read);

// Generating takes seconds, so it is skipped while the inputs are the same.
const digest = createHash('sha256').update(inputs.join()).digest('hex');
const notice = `// Generated from openapi/openapi.json by the build; do not edit. Inputs: ${digest}\n`;
if (!existsSync(output) || !read(output.href).startsWith(notice)) {
  writeFileSync(output, notice + (await generate(inputs[0])));
}
