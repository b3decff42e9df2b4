// Small layouts for scans, in nanometres on layer 1/0: 70 nm wires at a pitch of 140, which immersion ArF prints.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseLayout } from '../../engine/layout/read-layout.js';
import { boundary, cell, library, rectangle } from './gds-bytes.js';
import { scratchFolder } from './scratch.js';

export const LAYER = '1/0';

export const box = (left: number, bottom: number, right: number, top: number) => rectangle(1, left, bottom, right, top);
export const polygon = (points: number[]) => boundary(1, points.map(Math.round));

/** Level wires that print well, from a lower-left corner. */
export const wires = (x: number, y: number, count: number, length: number) =>
  Array.from({ length: count }, (_, i) => box(x, y + 140 * i, x + length, y + 140 * i + 70));

/** A level wire around a point, with a stretch there too narrow to print. */
export const neck = (x: number, y: number, length = 220, width = 30) => [
  box(x - length / 2 - 500, y - 35, x - length / 2, y + 35),
  box(x - length / 2, y - width / 2, x + length / 2, y + width / 2),
  box(x + length / 2, y - 35, x + length / 2 + 700, y + 35),
];

/** Two level wires around a point, which come too close there. */
export const narrowGap = (x: number, y: number, length = 220) => [
  box(x - 600, y + 35, x + 800, y + 105),
  box(x - 600, y - 105, x + 700, y - 35),
  box(x - length / 2, y + 14, x + length / 2, y + 35),
  box(x - length / 2, y - 35, x + length / 2, y - 14),
];

/** Enough good wires, out of the way, for the layer's pitch to be theirs. */
export const pitchSetter = () => wires(-5000, -5000, 20, 3000);

export const flat = (...shapes: Buffer[][]) => library(cell('TOP', ...pitchSetter(), ...shapes.flat()));
export const layoutOf = (bytes: Buffer) => parseLayout(bytes, 'test.gds');

export function fileOf(content: Buffer | string, name = 'test.gds') {
  const path = join(scratchFolder(), name);
  writeFileSync(path, content);
  return path;
}

/** The distance in nanometres from a marker to a point. */
export const distanceTo = (marker, x: number, y: number) => Math.hypot(1000 * marker.x_um - x, 1000 * marker.y_um - y);

export const byPlace = (markers) => markers.toSorted((a, b) => a.x_um - b.x_um || a.y_um - b.y_um);
