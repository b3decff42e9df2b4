// What the server and a job process say to each other.
import type { JSONRPCError } from 'json-rpc-2.0';
import type { Explanations } from '../engine/report/index.js';
import type { FileHead } from './files.js';
import type { MethodName } from './protocol.js';

/** Files go a chunk to a message, so that neither side is ever busy for long. */
export interface Chunk {
  readonly file: number;
  readonly chunk: Buffer;
}

export type ToJob =
  /** The connection's files. The process keeps the content that it has of those, if they are of the same connection. */
  | { readonly heads: readonly FileHead[]; readonly isSameConnection: boolean }
  | Chunk
  | { readonly method: MethodName; readonly params: unknown; readonly explanations?: Explanations }
  | { readonly cancel: string };

export type Outcome =
  | { readonly result: unknown; readonly made: readonly FileHead[]; readonly explanations?: Explanations }
  | { readonly error: JSONRPCError };

export type FromJob = { readonly notification: string; readonly params: unknown } | Chunk | Outcome;
