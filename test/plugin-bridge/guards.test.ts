import { once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { WebSocket } from 'ws';
import { projectRoot } from '../support/needs.js';
import { engine as run } from '../support/programs.js';
import { connect, greeted, startEngine } from '../support/rpc-client.js';
import { scratchFolder } from '../support/scratch.js';

const engine = await startEngine('--jobs', '1');
test.after(() => engine.stop());

test.after.each(async () => {
  // Whatever was refused, the server goes on serving.
  (await greeted(engine)).socket.close();
});

async function statusFor(headers, url = engine.url) {
  const [, response] = await once(new WebSocket(url, { headers }), 'unexpected-response');
  return response.statusCode;
}

/** The command lines of a process and its descendants, on Linux. */
function commandLinesUnder(pid: number | string): string[] {
  const children = readFileSync(`/proc/${pid}/task/${pid}/children`, 'utf8').match(/\d+/g) ?? [];
  return [readFileSync(`/proc/${pid}/cmdline`, 'utf8'), ...children.flatMap(commandLinesUnder)];
}

async function replyTo(text: string) {
  const { socket } = await greeted(engine);
  socket.send(text);
  const [reply] = await once(socket, 'message');
  socket.close();
  return JSON.parse(reply);
}

test('a missing or wrong token is refused, also in the address', async () => {
  assert.is(await statusFor({}), 401);
  assert.is(await statusFor({ authorization: 'Bearer ' }), 401);
  assert.is(await statusFor({ authorization: `Bearer ${engine.token.slice(0, -1)}` }), 401);
  assert.is(await statusFor({}, `${engine.url}/?token=${engine.token}`), 401);
});

test('any Origin is refused, even with the token', async () => {
  for (const origin of ['https://example.com', 'null', `http://127.0.0.1:${engine.port}`, '']) {
    assert.is(await statusFor({ authorization: `Bearer ${engine.token}`, origin }), 403);
  }
});

test('it listens on loopback alone, and each launch has its own token, which is on no command line', async () => {
  const other = await startEngine('--jobs', '1');
  assert.match(other.token, /^[0-9a-f]{64}$/);
  assert.is.not(other.token, engine.token);
  assert.is(await statusFor({ authorization: `Bearer ${other.token}` }), 401);
  assert.is(other.url, `ws://127.0.0.1:${other.port}`);
  if (existsSync('/proc/net/tcp')) {
    const port = other.port.toString(16).toUpperCase().padStart(4, '0');
    assert.match(readFileSync('/proc/net/tcp', 'utf8'), `0100007F:${port} 00000000:0000 0A`);
    const commandLines = commandLinesUnder(other.child.pid);
    assert.ok(commandLines.length > 1, 'the server has started a job process');
    assert.not.match(commandLines.join(' '), other.token);
  }
  assert.is(await other.stop(), 0);
});

test('a port that is taken gives exit code 2', () => {
  const { status, stderr } = run('serve', '--port', `${engine.port}`);
  assert.equal([status, /Cannot listen/.test(stderr)], [2, true]);
});

test('malformed messages get the errors of JSON-RPC', async () => {
  assert.is((await replyTo('{"jsonrpc": "2.0", "method"')).error.code, -32700);
  for (const text of [
    'null',
    '7',
    '[]',
    '{}',
    '{"id": 1, "method": "hello"}',
    '{"jsonrpc": "2.0", "id": {}, "method": "hello"}',
  ]) {
    assert.is((await replyTo(text)).error.code, -32600, text);
  }
  for (const method of ['nonsense', 'constructor', '__proto__']) {
    assert.is((await replyTo(JSON.stringify({ jsonrpc: '2.0', id: 1, method }))).error.code, -32601, method);
  }
  const [only] = await replyTo('[{"jsonrpc": "2.0", "id": 5, "method": "cancel", "params": {"job": "a"}}]');
  assert.equal(only, { jsonrpc: '2.0', id: 5, result: {} });
});

test('each part of a batch is answered on its own, as in the examples of the JSON-RPC specification', async () => {
  const outcomes = async (batch) => (await replyTo(JSON.stringify(batch))).map(({ id, error }) => [id, error?.code]);
  const notification = { jsonrpc: '2.0', method: 'cancel', params: { job: 'a' } };
  assert.equal(await outcomes([1]), [[null, -32600]]);
  assert.equal(await outcomes([{ ...notification, id: '1' }, notification, { foo: 'boo' }]), [
    ['1', undefined],
    [null, -32600],
  ]);
});

test('a capture that is cancelled writes no library', async () => {
  const { upload, socket } = await greeted(engine);
  const layout = await upload(readFileSync(join(projectRoot, 'test/fixtures/necks.gds')));
  const library = join(scratchFolder(), 'known.yaml');
  const params = { job: 'a', layout, layers: ['1/0'], places: [{ x_um: 0, y_um: 0 }], size_um: 2, library };
  socket.send(
    JSON.stringify([
      { jsonrpc: '2.0', id: 'a', method: 'patterns/capture', params },
      { jsonrpc: '2.0', method: 'cancel', params: { job: 'a' } },
    ]),
  );
  const [{ error }] = JSON.parse((await once(socket, 'message'))[0]);
  socket.close();
  assert.equal([error?.code, existsSync(library)], [2, false]);
});

test('parameters are validated, and the message names the one at fault', async () => {
  const { ask, socket } = await greeted(engine);
  const errors = [
    await ask('upload/begin', { name: 'a', bytes: -1 }),
    await ask('scan', { job: 'a', layout: 1, layer: '1/0' }),
  ];
  assert.equal(
    errors.map(({ error }) => error.code),
    [-32602, -32602],
  );
  assert.match(errors[0].error.message, 'params.bytes');
  assert.match(errors[1].error.message, '"layer"');
  socket.close();
});

test('an oversized or binary message closes that connection', async () => {
  for (const [message, code] of [
    ['x'.repeat(2 * 2 ** 20 + 1), 1009],
    [Buffer.from('{}'), 1003],
  ] as const) {
    const { socket } = await greeted(engine);
    socket.on('error', () => undefined).send(message);
    assert.is((await once(socket, 'close'))[0], code);
  }
});

test('hello comes first, and the protocol must match', async () => {
  const { ask, socket } = await connect(engine);
  const { error } = await ask('hello', { protocol: 99 });
  assert.equal([error.code, error.data.protocol], [4, 1]);
  assert.is((await ask('upload/begin', { name: 'a', bytes: 1 })).error.code, 4);
  socket.close();
});

test('uploads are limited, ordered, whole and private to their connection', async () => {
  const [{ ask, call, socket }, stranger] = [await greeted(engine), await greeted(engine)];
  const refusal = async (method: string, params) => (await ask(method, params)).error.message;
  assert.match(await refusal('upload/begin', { name: 'a', bytes: 2 ** 31 + 1 }), '2 GiB');
  const { file } = await call('upload/begin', { name: 'a', bytes: 4 });
  assert.match(await refusal('upload/chunk', { file, offset: 1, data: 'AAAA' }), 'starts at 0');
  assert.match(await refusal('upload/chunk', { file, offset: 0, data: 'AA*A' }), 'not base64');
  assert.match(await refusal('upload/chunk', { file, offset: 0, data: 'AAAAAAAA' }), 'announced');
  assert.equal(await call('upload/chunk', { file, offset: 0, data: 'AAAA' }), { received: 3 });
  assert.match(await refusal('scan', { job: 'a', layout: file }), 'only 3 of its 4 bytes');
  assert.match((await stranger.ask('file/read', { file, offset: 0 })).error.message, 'no file');
  for (let held = 1; held < 16; held++) await call('upload/begin', { name: 'a', bytes: 0 });
  assert.match(await refusal('upload/begin', { name: 'a', bytes: 0 }), 'at most 16 files');
  for (const open of [socket, stranger.socket]) open.close();
});

test.run();
