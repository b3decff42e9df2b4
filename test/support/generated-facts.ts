import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Drawing } from '../../engine/layout/drawing.js';
import { encodeLayout } from '../../engine/layout/write-layout.js';
import { klayout } from './programs.js';
import { scratchFolder } from './scratch.js';

/** Lengths in µm. */
interface Case {
  path: string;
  layer: string;
  width: number;
  space: number;
  wires?: string[];
  enclosure?: number;
}

/** KLayout's counts for each layout: its polygons, those that are no rectangle, and the violations of each rule. */
export function generatedFacts(
  cases: readonly Case[],
): Record<'polygons' | 'bent' | 'width' | 'space' | 'unenclosed', number>[] {
  const path = join(scratchFolder(), 'cases.json');
  writeFileSync(path, JSON.stringify(cases));
  return JSON.parse(klayout('generated_facts.py', { cases: path }));
}

/** Returns the file's path. */
export function saved(drawing: Drawing) {
  const path = join(scratchFolder(), 'drawing.gds');
  writeFileSync(path, encodeLayout('GDS2', drawing));
  return path;
}
