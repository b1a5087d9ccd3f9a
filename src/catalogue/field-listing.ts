import { z } from 'zod';
import { fieldType } from './field-types.js';
import { anyObject, sharedFields } from './fields.js';

export const listedField = z
  .strictObject({
    name: z.string(),
    required: z.boolean(),
    shared: z.boolean().describe('Whether every algorithm takes it'),
    type: z.enum(['number', 'boolean', 'text', 'tensor', 'object']).describe('Of the value, or of the items of a list'),
    list: z.enum(['never', 'always', 'either']),
    description: z.string(),
    schema: anyObject.describe('Its JSON Schema, with any choices, bounds and default; empty for a tensor'),
  })
  .meta({ id: 'ListedField' });

export type ListedField = z.output<typeof listedField>;

/** A route's fields, for a form or a command's help. */
export function listFields(request: z.ZodObject): ListedField[] {
  const { properties = {}, required = [] } = z.toJSONSchema(request, { io: 'input', unrepresentable: 'any' });
  return Object.entries(request.shape).map(([name, field]) => {
    const { item, list, description = '' } = fieldType(field);
    const { description: _, ...schema } = properties[name] as Record<string, unknown>;
    const shared = name in sharedFields;
    return {
      name,
      required: required.includes(name),
      shared,
      type: item,
      list,
      description,
      schema: item === 'tensor' ? {} : schema,
    };
  });
}
