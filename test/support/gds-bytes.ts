// GDSII byte by byte, written apart from the engine's writer. Record types are the numbers of the specification.

export function record(type: number, dataType = 0, data: Uint8Array = Buffer.alloc(0)) {
  const length = data.length + 4;
  return Buffer.concat([Buffer.from([length >> 8, length & 255, type, dataType]), data]);
}

export const shorts = (type: number, ...values: number[]) =>
  record(type, type === 26 || type === 38 ? 1 : 2, Buffer.from(Uint16Array.from(values).buffer).swap16());

export const longs = (type: number, values: number[]) =>
  record(type, 3, Buffer.from(Int32Array.from(values).buffer).swap32());

export function string(type: number, text: string | Buffer) {
  const bytes = Buffer.from(text);
  return record(type, 6, Buffer.concat([bytes, Buffer.alloc(bytes.length % 2)]));
}

function real(value: number) {
  const bytes = Buffer.alloc(8);
  if (value === 0) return bytes;
  const power = Math.floor(Math.log2(Math.abs(value)) / 4) + 1;
  bytes.writeBigUInt64BE(BigInt(Math.round((Math.abs(value) / 16 ** power) * 2 ** 56)));
  bytes[0] = power + 64 + (value < 0 ? 128 : 0);
  return bytes;
}

export const reals = (type: number, ...values: number[]) => record(type, 5, Buffer.concat(values.map(real)));
export const xy = (points: number[]) => longs(16, points);
export const element = (type: number, ...parts: Buffer[]) => Buffer.concat([record(type), ...parts, record(17)]);

/** A number, or a name such as `68/20`. */
type Layer = number | string;
const numbersOf = (layer: Layer) => [...`${layer}`.split('/').map(Number), 0];

export const onLayer = (layer: Layer, datatype = numbersOf(layer)[1]) =>
  Buffer.concat([shorts(13, numbersOf(layer)[0]), shorts(14, datatype)]);

export const label = (layer: Layer, x: number, y: number, text = 'A') =>
  element(12, shorts(13, numbersOf(layer)[0]), shorts(22, numbersOf(layer)[1]), xy([x, y]), string(25, text));

export const boundary = (layer: Layer, ring: number[]) => element(8, onLayer(layer), xy([...ring, ring[0], ring[1]]));

export const rectangle = (layer: Layer, left: number, bottom: number, right: number, top: number) =>
  boundary(layer, [left, bottom, right, bottom, right, top, left, top]);

export function path(layer: number, type: number, width: number, points: number[], ends: number[] = []) {
  const extensions = ends.map((length, index) => longs(48 + index, [length]));
  return element(9, onLayer(layer), shorts(33, type), longs(15, [width]), ...extensions, xy(points));
}

export interface Turn {
  mirrored?: boolean;
  magnification?: number;
  angle?: number;
  flags?: number;
}

const turn = ({ mirrored = false, magnification = 1, angle = 0, flags = 0 }: Turn) =>
  Buffer.concat([shorts(26, flags | (mirrored ? 0x8000 : 0)), reals(27, magnification), reals(28, angle)]);

export const sref = (name: string | Buffer, x = 0, y = 0, how: Turn = {}) =>
  element(10, string(18, name), turn(how), xy([x, y]));

export const aref = (name: string, columns: number, rows: number, points: number[], how: Turn = {}) =>
  element(11, string(18, name), turn(how), shorts(19, columns, rows), xy(points));

const DATES = [2020, 1, 1, 0, 0, 0, 2020, 1, 1, 0, 0, 0];

export const cell = (name: string | Buffer, ...elements: Buffer[]) =>
  Buffer.concat([shorts(5, ...DATES), string(6, name), ...elements, record(7)]);

export const libraryHead = (dbuUm = 0.001) =>
  Buffer.concat([shorts(0, 600), shorts(1, ...DATES), string(2, 'LIB'), reals(3, dbuUm, dbuUm * 1e-6)]);

export const library = (...cells: Buffer[]) => Buffer.concat([libraryHead(), ...cells, record(4)]);
