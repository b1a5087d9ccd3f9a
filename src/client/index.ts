// `mimo-scheduler/client`. It needs only fetch, and loads nothing of the service or the library.
export { type CallOptions, type ClientOptions, SchedulerClient } from './client.js';
export { ProblemError } from './problem-error.js';
export type * from './types.js';
