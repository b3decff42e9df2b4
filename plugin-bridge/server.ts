// Who may connect. Layouts are trade secrets: only a program on this machine that was told the token.
import { createHash, randomBytes, timingSafeEqual } from 'node:crypto';
import { once } from 'node:events';
import { createServer, STATUS_CODES, type IncomingMessage } from 'node:http';
import type { AddressInfo } from 'node:net';
import { WebSocketServer } from 'ws';
import { InputError } from '../engine/base/index.js';
import { serveConnection } from './connection.js';
import { JobProcesses, type StartProcess } from './job-processes.js';
import { LIMITS } from './protocol.js';

export interface ServerOptions {
  /** The default is a free one. */
  readonly port?: number;
  readonly startProcess: StartProcess;
  readonly log: (message: string) => void;
}

export interface Server {
  readonly url: string;
  readonly port: number;
  readonly token: string;
  /** Whether a job is running. */
  readonly isBusy: () => boolean;
  readonly close: () => Promise<void>;
}

const LOOPBACK = '127.0.0.1';
const MAX_CONNECTIONS = 8;

/** The HTTP status with which to refuse a request, if any. */
function refusalOf({ headers }: IncomingMessage, token: string): number | undefined {
  // Every browser sends one of these, and a page must not reach the engine whatever else it knows.
  if ('origin' in headers || 'sec-websocket-origin' in headers) return 403;
  const digest = (text: string): Buffer => createHash('sha256').update(text).digest();
  const offered = /^bearer +(\S+)$/i.exec(headers.authorization ?? '')?.[1] ?? '';
  return timingSafeEqual(digest(offered), digest(token)) ? undefined : 401;
}

export async function startServer({ port: wanted = 0, startProcess, log }: ServerOptions): Promise<Server> {
  const token = randomBytes(32).toString('hex');
  const http = createServer((_, response) =>
    response.writeHead(426, { connection: 'close', upgrade: 'websocket' }).end(),
  );
  try {
    await once(http.listen(wanted, LOOPBACK), 'listening');
  } catch (error) {
    throw new InputError(
      `Cannot listen on port ${wanted} (${(error as NodeJS.ErrnoException).code}). Leave out --port to get a free one.`,
    );
  }

  const processes = new JobProcesses(startProcess);
  const sockets = new WebSocketServer({ noServer: true, maxPayload: LIMITS.message_bytes, perMessageDeflate: false });
  http.on('upgrade', (request, socket, head) => {
    const refusal = refusalOf(request, token) ?? (sockets.clients.size >= MAX_CONNECTIONS ? 503 : undefined);
    if (!refusal)
      return sockets.handleUpgrade(request, socket, head, (client) => serveConnection(client, processes, log));
    socket.on('error', () => undefined);
    socket.end(`HTTP/1.1 ${refusal} ${STATUS_CODES[refusal]}\r\nConnection: close\r\nContent-Length: 0\r\n\r\n`, () =>
      socket.destroy(),
    );
  });

  const { port } = http.address() as AddressInfo;
  const close = async (): Promise<void> => {
    for (const client of sockets.clients) client.terminate();
    http.close().closeAllConnections();
    await processes.close();
  };
  return { url: `ws://${LOOPBACK}:${port}`, port, token, isBusy: () => processes.isBusy, close };
}
