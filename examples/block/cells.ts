// A small library of static CMOS gates, drawn from stick diagrams to FreePDK45's rules. Lengths are nm.
import { grown, hull, shape, span, type Shape, type Span } from './shapes.js';

export const ROW_HEIGHT = 1260;
/** A gate of 50 nm, and the 140 nm that the rules ask for between gates. */
const GATE_PITCH = 190;
/** The side of a contact or a via1, and the width of a metal1 wire. */
const CUT = 65;
/** How far metal1 runs past a contact. */
const LINE_END = 35;
const RAIL_WIDTH = 130;
const WELL_EDGE = 570;
/** How far poly runs past active, and how far active stays from the cell's sides. The rules allow 55 and 40. */
const [END_CAP, ACTIVE_INSET] = [75, 45];

/** Where a via1 lands on any pin. */
export const PIN_Y = span(535, CUT);

export interface Cell {
  readonly name: string;
  readonly width: number;
  readonly shapes: readonly Shape[];
  /** The inputs in the order of the gates, and then the output. */
  readonly pins: readonly Span[];
}

/** The sources and drains from left to right: `+` and `-` are the supplies, `Y` the output, and `.` has no contact. */
interface Sticks {
  readonly p: string;
  readonly n: string;
}

/** One of a cell's two rows of transistors. */
interface Strip {
  readonly active: Span;
  readonly rail: Span;
  readonly supplyContact: Span;
  readonly signalContact: Span;
  /** The metal1 that joins its signal contacts, on the side of the pins. */
  readonly strap: Span;
}

const N_STRIP: Strip = {
  active: [140, 440],
  rail: grown([0, 0], RAIL_WIDTH / 2),
  supplyContact: span(160, CUT),
  signalContact: span(250, CUT),
  strap: span(335, CUT),
};

const P_STRIP: Strip = {
  active: [700, 1120],
  rail: grown([ROW_HEIGHT, ROW_HEIGHT], RAIL_WIDTH / 2),
  supplyContact: span(1000, CUT),
  signalContact: span(880, CUT),
  strap: span(735, CUT),
};

const diffusionColumn = (index: number) => span(60 + index * GATE_PITCH, CUT);
const gateColumn = (index: number) => span(165 + index * GATE_PITCH, 50);
/** Left of its gate, so that the last input clears the output. */
const inputColumn = (index: number) => span(110 + index * GATE_PITCH, CUT);

/** Wells, implants and rails. A tap has the implants the other way up, since it is doped as its well is. */
function frame(width: number, isTap: boolean): Shape[] {
  const x: Span = [0, width];
  return [
    shape('pwell', grown(x, 60), [0, WELL_EDGE]),
    shape('nwell', grown(x, 60), [WELL_EDGE, ROW_HEIGHT]),
    shape(isTap ? 'pimplant' : 'nimplant', x, [0, N_STRIP.active[1] + 40]),
    shape(isTap ? 'nimplant' : 'pimplant', x, [P_STRIP.active[0] - 40, ROW_HEIGHT]),
    shape('metal1', x, N_STRIP.rail),
    shape('metal1', x, P_STRIP.rail),
  ];
}

const supplyAt = (x: Span, { supplyContact, rail }: Strip): Shape[] => [
  shape('contact', x, supplyContact),
  shape('metal1', x, hull(grown(supplyContact, LINE_END), rail)),
];

function transistors(nodes: string, strip: Strip, active: Span): Shape[] {
  const shapes = [shape('active', active, strip.active)];
  const straps = new Map<string, Span>([['Y', diffusionColumn(nodes.length - 1)]]);
  [...nodes].forEach((node, index) => {
    const x = diffusionColumn(index);
    if (node === '+' || node === '-') shapes.push(...supplyAt(x, strip));
    else if (node !== '.') {
      shapes.push(shape('contact', x, strip.signalContact));
      shapes.push(shape('metal1', x, hull(grown(strip.signalContact, LINE_END), strip.strap)));
      straps.set(node, hull(x, straps.get(node) ?? x));
    }
  });
  return [...shapes, ...[...straps.values()].map((x) => shape('metal1', x, strip.strap))];
}

function input(index: number, lowerEndCap: number): Shape[] {
  const [gate, pin] = [gateColumn(index), inputColumn(index)];
  return [
    shape('poly', gate, [N_STRIP.active[0] - lowerEndCap, P_STRIP.active[1] + END_CAP]),
    shape('poly', hull(gate, grown(pin, 5)), grown(PIN_Y, 10)),
    shape('contact', pin, PIN_Y),
    shape('metal1', pin, grown(PIN_Y, 65)),
  ];
}

/** The options change the n transistors alone. */
function gate(name: string, { p, n }: Sticks, { endCap = END_CAP, rightInset = ACTIVE_INSET } = {}): Cell {
  const inputs = Array.from({ length: p.length - 1 }, (_, index) => index);
  const [width, output] = [p.length * GATE_PITCH, diffusionColumn(inputs.length)];
  const shapes = [
    ...frame(width, false),
    ...transistors(n, N_STRIP, [ACTIVE_INSET, width - rightInset]),
    ...transistors(p, P_STRIP, [ACTIVE_INSET, width - ACTIVE_INSET]),
    ...inputs.flatMap((index) => input(index, endCap)),
    shape('metal1', output, hull(N_STRIP.strap, P_STRIP.strap)),
  ];
  return { name, width, shapes, pins: [...inputs.map(inputColumn), output] };
}

const TAP_WIDTH = 2 * GATE_PITCH;
const TAP_COLUMN = span(155, CUT);
const tieIn = ({ active }: Strip) => shape('active', [100, TAP_WIDTH - 100], active);

function tap(name: string, lowerTie = tieIn(N_STRIP)): Cell {
  const supplies = [N_STRIP, P_STRIP].flatMap((strip) => supplyAt(TAP_COLUMN, strip));
  const shapes = [...frame(TAP_WIDTH, true), lowerTie, tieIn(P_STRIP), ...supplies];
  return { name, width: TAP_WIDTH, shapes, pins: [] };
}

export const INV = gate('INV', { p: '+Y', n: '-Y' });
export const NAND2 = gate('NAND2', { p: '+Y+', n: '-.Y' });
export const NOR2 = gate('NOR2', { p: '+.Y', n: '-Y-' });
/** Y = not (A and B or C). */
export const AOI21 = gate('AOI21', { p: 'm+mY', n: '-.Y-' });
/** Y = not ((A or B) and C). */
export const OAI21 = gate('OAI21', { p: '+.Y+', n: 'm-mY' });
export const TAP = tap('TAP');

// Three cells that go to the limit of a rule in one place. They pass DRC, and fail the limits of ../deck.yaml.

/** The least end cap. */
export const INV_TIGHT = gate('INV_TIGHT', { p: '+Y', n: '-Y' }, { endCap: 55 });
/** The least space to the next cell's active. */
export const NAND2_TIGHT = gate('NAND2_TIGHT', { p: '+Y+', n: '-.Y' }, { rightInset: 35 });
/** The least enclosure of a contact, in a corner of the active area. */
export const TAP_TIGHT = tap(
  'TAP_TIGHT',
  shape('active', [TAP_COLUMN[0] - 5, TAP_WIDTH - 100], [N_STRIP.supplyContact[0] - 5, N_STRIP.active[1]]),
);
