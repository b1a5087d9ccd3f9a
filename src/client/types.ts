import type { components, paths } from './schema.js';

/** The named schemas of the OpenAPI document. */
export type Schemas = components['schemas'];
export type Problem = Schemas['Problem'];
export type Catalogue = Schemas['Catalogue'];

/** A complex array in row-major order, real and imaginary parts interleaved. It is the library's `Tensor` too. */
export interface Tensor {
  readonly shape: readonly number[];
  readonly data: Float64Array | Float32Array;
}

/** `Value` with `Substitute` wherever the document has a tensor. */
type WithTensors<Value, Substitute> = Value extends Schemas['Tensor']
  ? Substitute
  : Value extends object
    ? { [Key in keyof Value]: WithTensors<Value[Key], Substitute> }
    : Value;

type JsonOf<Message> = Message extends { content: { 'application/json': infer Body } } ? Body : never;

/** Every route that takes POST. */
export type Route = { [Path in keyof paths]: paths[Path] extends { post: object } ? Path : never }[keyof paths];

/** The routes whose body may be a channel file. */
export type FileRoute = { [Path in Route]: [FileFields<Path>] extends [never] ? never : Path }[Route];

export type RequestOf<Path extends Route> = WithTensors<
  JsonOf<paths[Path]['post']['requestBody']>,
  Tensor | Schemas['Tensor']
>;

export type ReplyOf<Path extends Route> = WithTensors<JsonOf<paths[Path]['post']['responses'][200]>, Tensor>;

/** The fields that go beside a file. */
export type FileFields<Path extends Route> = NonNullable<paths[Path]['post']['parameters']['query']>;
