// A client of `engine serve`, written from docs/protocol.md.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { WebSocket } from 'ws';
import { enginePath } from './programs.js';

export async function startEngine(...flags: string[]) {
  const child = spawn(process.execPath, [enginePath, 'serve', '--exit-with-stdin', ...flags], {
    stdio: ['pipe', 'pipe', 'inherit'],
  });
  const [line] = await once(createInterface(child.stdout), 'line');
  const stop = async () => {
    child.stdin.end();
    return (await once(child, 'exit'))[0];
  };
  return { child, stop, ...JSON.parse(line) };
}

export async function connect({ url, token }) {
  const socket = new WebSocket(url, { headers: { authorization: `Bearer ${token}` } });
  await once(socket, 'open');
  const pending = new Map();
  const notifications = [];
  let nextId = 1;
  socket.on('message', (text) => {
    const message = JSON.parse(text.toString());
    if (message.method) notifications.push(message);
    pending.get(message.id)?.(message);
  });

  /** The whole response, with its `result` or `error`. */
  const ask = (method: string, params: unknown) =>
    new Promise<{ result?; error? }>((resolve) => {
      pending.set(nextId, resolve);
      socket.send(JSON.stringify({ jsonrpc: '2.0', id: nextId++, method, params }));
    });

  async function call(method: string, params: unknown) {
    const { result, error } = await ask(method, params);
    if (error) throw new Error(`${method}: ${error.message}`);
    return result;
  }

  async function upload(content: Buffer, name = 'test.gds', chunkBytes = 999) {
    const { file } = await call('upload/begin', { name, bytes: content.length });
    for (let offset = 0; offset < content.length; offset += chunkBytes) {
      await call('upload/chunk', {
        file,
        offset,
        data: content.subarray(offset, offset + chunkBytes).toString('base64'),
      });
    }
    return file;
  }

  async function download({ file, bytes }) {
    let content = Buffer.alloc(0);
    while (content.length < bytes) {
      const { data } = await call('file/read', { file, offset: content.length });
      content = Buffer.concat([content, Buffer.from(data, 'base64')]);
    }
    await call('file/release', { file });
    return content;
  }

  return { socket, notifications, ask, call, upload, download };
}

export async function greeted(engine) {
  const client = await connect(engine);
  await client.call('hello', { protocol: 1, client: 'test' });
  return client;
}
