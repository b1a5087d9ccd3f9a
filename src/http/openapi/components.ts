import { z } from 'zod';

export type JsonSchema = Record<string, unknown>;

const home = '#/components/schemas/';

export function reference(name: string): JsonSchema {
  return { $ref: home + name };
}

/** `stlc/users/inc-us` gives StlcUsersIncUs. */
export function typeName(path: string): string {
  return path.replace(/^\/v1/, '').replace(/(?:^|[^a-z\d]+)([a-z\d])/gi, (_, letter: string) => letter.toUpperCase());
}

/** Points references at the components, and drops the bounds that zod gives every integer. */
function tidy(key: string, value: unknown): unknown {
  if (key === '$ref') return String(value).replace('#/$defs/', home);
  const isNoise = key === '$schema' || (typeof value === 'number' && Math.abs(value) === Number.MAX_SAFE_INTEGER);
  return isNoise ? undefined : value;
}

export function jsonSchemaOf(schema: z.ZodType, io: 'input' | 'output'): JsonSchema {
  return JSON.parse(JSON.stringify(z.toJSONSchema(schema, { io, unrepresentable: 'any' }), tidy));
}

/** The document's named schemas. */
export class Components {
  readonly schemas: Record<string, JsonSchema> = {};

  /** Names a schema, and any within it that have an id, and refers to it. */
  add(name: string, schema: z.ZodType, io: 'input' | 'output'): JsonSchema {
    const { $defs, ...own } = jsonSchemaOf(schema, io);
    Object.assign(this.schemas, $defs, { [name]: own });
    return reference(name);
  }
}
