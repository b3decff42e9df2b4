// The plugin's WebSocket client, in KLayout, against the `ws` library and against servers that break the rules.
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { createServer, type AddressInfo } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { WebSocketServer, type WebSocket } from 'ws';
import { startEditor, until, type Editor } from '../support/editor.js';
import { needs } from '../support/needs.js';

let editor: Editor;
const closers: (() => void)[] = [];
const inKlayout = (name: string, body: () => Promise<void>) =>
  needs(
    test,
    'klayout',
    'xvfb',
  )(name, async () => {
    editor ??= await startEditor();
    await body().finally(() => closers.splice(0).forEach((close) => close()));
  });
test.after(async () => void (await editor?.kill()));

/** The client echoes every text. */
const connectTo = (server: { address(): unknown }) =>
  editor.run(
    'from klayout_hotspots.websocket import WebSocket',
    'ends = []',
    `client = WebSocket(${(server.address() as AddressInfo).port}, 'secret', lambda text: client.send(text), ends.append)`,
  );
const ends = () => until(() => editor.run('ends or None'));
const within = () => ({ signal: AbortSignal.timeout(20_000) });
const echo = async (socket: WebSocket) => String((await once(socket, 'message', within()))[0]);

async function connected() {
  const server = new WebSocketServer({ host: '127.0.0.1', port: 0 });
  await once(server, 'listening');
  const [[socket, request]] = await Promise.all([once(server, 'connection', within()), connectTo(server)]);
  closers.push(() => (socket.terminate(), server.close()));
  return { socket: socket as WebSocket, request };
}

/** Answers the handshake with these bytes, one at a time. */
async function answering(reply: (accept: string) => Buffer) {
  const server = createServer({ noDelay: true }, async (socket) => {
    closers.push(() => socket.destroy());
    socket.on('error', () => undefined);
    const key = /Sec-WebSocket-Key: (\S+)/.exec(String(await once(socket, 'data')))?.[1];
    const accept = createHash('sha1').update(`${key}258EAFA5-E914-47DA-95CA-C5AB0DC85B11`).digest('base64');
    for (const byte of reply(accept)) await sleep(1, socket.write(Buffer.of(byte)));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  closers.push(() => server.close());
  await connectTo(server);
  return ends();
}

const upgrade = (accept: string, ...frames: number[]) =>
  Buffer.from([
    ...Buffer.from(`HTTP/1.1 101 OK\r\nupgrade: WebSocket\r\nsec-websocket-accept: ${accept}\r\n\r\n`),
    ...frames,
  ]);

inKlayout('sends the token and no origin, and goes round the application’s proxy', async () => {
  let proxied = 0;
  const proxy = createServer((socket) => (proxied++, socket.destroy()));
  await once(proxy.listen(0, '127.0.0.1'), 'listening');
  closers.push(() => proxy.close());
  const { port } = proxy.address() as AddressInfo;
  await editor.run(
    `pya.QNetworkProxy.setApplicationProxy(pya.QNetworkProxy(pya.QNetworkProxy.HttpProxy, '127.0.0.1', ${port}))`,
  );
  const { headers, url } = (await connected()).request;
  assert.equal([url, headers.authorization, headers.origin, proxied], ['/', 'Bearer secret', undefined, 0]);
});

inKlayout('texts come back whole at each limit of the three length fields', async () => {
  const { socket } = await connected();
  for (const size of [0, 1, 3, 125, 126, 127, 65_535, 65_536, 3_000_001]) {
    const text = '\0µ版x'.repeat(Math.floor(size / 7)) + 'y'.repeat(size % 7);
    socket.send(text);
    assert.ok((await echo(socket)) === text, `${size} bytes`);
  }
});

inKlayout('joins fragments that split a character, and answers a ping between them', async () => {
  const { socket } = await connected();
  const bytes = Buffer.from('a版b');
  socket.send(bytes.subarray(0, 2), { binary: false, fin: false });
  socket.ping('there?');
  assert.is(String(await once(socket, 'pong', within())), 'there?');
  socket.send('', { fin: false });
  socket.send(bytes.subarray(2), { fin: true });
  assert.is(await echo(socket), 'a版b');
});

inKlayout('closes in order, whichever side begins, and reports a lost connection once', async () => {
  const first = (await connected()).socket;
  first.close(1009);
  assert.is((await once(first, 'close', within()))[0], 1000);
  assert.equal(await ends(), ['the connection was closed with status 1009']);

  const second = (await connected()).socket;
  const [[status]] = await Promise.all([once(second, 'close', within()), editor.run(`client.close('done')`)]);
  assert.equal([status, await ends()], [1000, ['done']]);

  (await connected()).socket.terminate();
  assert.equal(await ends(), ['the connection was lost']);
});

inKlayout('reads a handshake and frames that come byte by byte', async () => {
  const frames = [0x81, 126, 0, 126, ...Buffer.alloc(126, 'x'), 0x88, 2, 3, 233];
  assert.equal(await answering((accept) => upgrade(accept, ...frames)), ['the connection was closed with status 1001']);
});

inKlayout('refuses a bad handshake and bad frames', async () => {
  const cases: [(accept: string) => Buffer, string][] = [
    [() => Buffer.from('HTTP/1.1 401 Unauthorized\r\n\r\n'), '401'],
    [() => upgrade('AAAA'), 'wrong accept key'],
    [(accept) => upgrade(accept, 0x81, 0x80, 0, 0, 0, 0), 'masked'],
    [(accept) => upgrade(accept, 0x80, 0), 'opcode 0'],
    [(accept) => upgrade(accept, 0x01, 0, 0x81, 0), 'opcode 1'],
    [(accept) => upgrade(accept, 0x09, 0), 'control frame'],
    [(accept) => upgrade(accept, 0x81, 1, 0xff), 'UTF-8'],
    [(accept) => upgrade(accept, 0x81, 127, 0, 0, 1, 0, 0, 0, 0, 0), 'too long'],
  ];
  for (const [reply, reason] of cases) assert.match(String(await answering(reply)), reason);
});

test.run();
