// Small layouts of several layers, in nanometres, and the decks that state their stacks.
import { loadDeck, scan } from '../../engine/index.js';
import { cell, library, rectangle } from './gds-bytes.js';
import { fileOf, layoutOf } from './wiring.js';

export const [METAL1, VIA, METAL2, ACTIVE, POLY] = [1, 2, 3, 4, 5];
type Rectangle = [left: number, bottom: number, right: number, top: number];

export const on = (layer: number, ...boxes: Rectangle[]) => boxes.map((box) => rectangle(layer, ...box));
export const block = (...shapes: Buffer[][]) => library(cell('TOP', ...shapes.flat()));

/** A 70 nm via where a level wire of 110 nm crosses an upright one. The via is moved by `dx` and `dy`. */
export const crossing = (x: number, y: number, dx = 0, dy = 0) => [
  ...on(METAL1, [x - 400, y - 55, x + 400, y + 55]),
  ...on(METAL2, [x - 55, y - 400, x + 55, y + 400]),
  ...on(VIA, [x + dx - 35, y + dy - 35, x + dx + 35, y + dy + 35]),
];

/** An upright gate over 300 nm of active area, whose upper end reaches `cap` past that. */
export const transistor = (x: number, y: number, cap = 80, length = 70) => [
  ...on(ACTIVE, [x - 200, y - 300, x + 200, y]),
  ...on(POLY, [x - length / 2, y - 380, x + length / 2, y + cap]),
];

const layer = (number: number, name: string, rest = '') =>
  `  - { layer: ${number}/0, name: ${name}, min_width: 0.07, min_space: 0.07${rest} }\n`;

export const VIA_DECK =
  `layers:\n${layer(METAL1, 'metal1')}${layer(VIA, 'via', ', tone: dark-field')}${layer(METAL2, 'metal2')}` +
  'stack:\n  overlay_nm: 6\n  vias:\n    - { layer: via, below: metal1, above: metal2 }\n';

export const GATE_DECK =
  `layers:\n${layer(ACTIVE, 'active')}${layer(POLY, 'poly')}` +
  'stack:\n  overlay_nm: 6\n  gates:\n    - { layer: poly, active: active }\n';

export const deckOf = (text: string) => loadDeck(fileOf(text, 'deck.yaml'));

export const scanStack = async (bytes: Buffer, deck: string, options = {}) =>
  scan(await layoutOf(bytes), { deck: await deckOf(deck), jobs: 1, ...options });
