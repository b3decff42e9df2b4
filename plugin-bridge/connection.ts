// JSON-RPC on one socket: validation, error codes and flow control.
import {
  createJSONRPCErrorResponse,
  createJSONRPCNotification,
  JSONRPCErrorCode,
  JSONRPCErrorException,
  JSONRPCServer,
  type JSONRPCErrorResponse,
  type JSONRPCRequest,
} from 'json-rpc-2.0';
import type { WebSocket } from 'ws';
import { Dispatcher } from './dispatcher.js';
import { rpcErrorOf } from './errors.js';
import type { JobProcesses } from './job-processes.js';
import { ERROR, LIMITS, METHODS, type MethodName } from './protocol.js';

const MAX_BATCH_REQUESTS = 64;
/** A client that asks and does not read is made to wait, or the answers would pile up here. */
const MAX_UNSENT_BYTES = 16 * LIMITS.message_bytes;

const invalidRequest = (message: string): JSONRPCErrorResponse =>
  createJSONRPCErrorResponse(null, JSONRPCErrorCode.InvalidRequest, message);

function call(dispatcher: Dispatcher, name: MethodName, params: unknown): unknown {
  if (name !== 'hello' && !dispatcher.isGreeted) throw new JSONRPCErrorException('Call hello first.', ERROR.protocol);
  const { data, error } = METHODS[name].params.safeParse(params);
  if (!error) return dispatcher.call(name, data);
  const [{ path, message }] = error.issues;
  throw new JSONRPCErrorException(`${['params', ...path].join('.')}: ${message}`, JSONRPCErrorCode.InvalidParams);
}

/** The library takes a message's shape on trust. */
function isRequest(message: unknown): message is JSONRPCRequest {
  if (typeof message !== 'object' || message === null) return false;
  const { method, id = null } = message as Record<string, unknown>;
  return typeof method === 'string' && (id === null || typeof id === 'string' || typeof id === 'number');
}

export function serveConnection(socket: WebSocket, processes: JobProcesses, log: (message: string) => void): void {
  const send = (message: unknown): void => {
    socket.send(
      JSON.stringify(message),
      () => socket.isPaused && socket.bufferedAmount < MAX_UNSENT_BYTES && socket.resume(),
    );
    if (socket.bufferedAmount >= MAX_UNSENT_BYTES) socket.pause();
  };
  const dispatcher = new Dispatcher(processes, (name, params) => send(createJSONRPCNotification(name, params)));
  const rpc = new JSONRPCServer({ errorListener: () => undefined });
  rpc.mapErrorToJSONRPCErrorResponse = (id, error) => ({ jsonrpc: '2.0', id, error: rpcErrorOf(error, log) });
  for (const name of Object.keys(METHODS) as MethodName[])
    rpc.addMethod(name, async (params) => call(dispatcher, name, params));

  const answerOne = async (message: unknown): Promise<unknown> =>
    isRequest(message) ? rpc.receive(message) : invalidRequest('That is not a JSON-RPC request.');

  async function answer(text: string): Promise<unknown> {
    let message;
    try {
      message = JSON.parse(text);
    } catch {
      return createJSONRPCErrorResponse(null, JSONRPCErrorCode.ParseError, 'The message is not JSON.');
    }
    if (!Array.isArray(message)) return answerOne(message);
    if (message.length === 0 || message.length > MAX_BATCH_REQUESTS)
      return invalidRequest(`A batch holds from 1 to ${MAX_BATCH_REQUESTS} requests.`);
    // Not the library's own batches: it unwraps a lone response.
    const responses = (await Promise.all(message.map(answerOne))).filter((response) => response !== null);
    return responses.length > 0 ? responses : null;
  }

  socket.on('message', (data, isBinary) => {
    if (isBinary) return socket.close(1003, 'Send JSON-RPC as text.');
    void answer(data.toString()).then((response) => response && send(response));
  });
  // After a bad frame or an oversized message, `ws` closes the socket itself, with the right code.
  socket.on('error', () => undefined);
  socket.on('close', () => dispatcher.cancel());
}
