// Routes the rows: metal2 from each pin to its net's metal3 track, and from row to row over the taps. Lengths are nm.
import { ROW_COUNT, type Instance } from './adder.js';
import { PIN_Y, ROW_HEIGHT, TAP } from './cells.js';
import { grown, hull, shape, span, type Label, type Shape, type Span } from './shapes.js';

/** The width and the space of metal2 and metal3, and the side of a via2. */
const WIRE = 70;
/** How far a wire runs past a via. */
const LINE_END = 50;
/** A row's metal3 tracks, from its bottom. */
const TRACKS = Array.from({ length: 8 }, (_, index) => span(105 + 2 * WIRE * index, WIRE));

/** A net's metal3 in one row, and the metal2 columns that it joins. */
interface Trunk {
  readonly net: string;
  readonly row: number;
  readonly columns: readonly Span[];
}

const lengthOf = ({ columns }: Trunk) => grown(hull(...columns), LINE_END);

/** Every other row is upside down, so that two rows share a rail. */
export const isFlipped = (row: number) => row % 2 === 1;

const inRow = (row: number, [from, to]: Span): Span =>
  span(row * ROW_HEIGHT + (isFlipped(row) ? ROW_HEIGHT - to : from), to - from);

const pinsOf = ({ cell, row, left, isMirrored, nets }: Instance) =>
  cell.pins.map(([from, to], index) => {
    const x = span(left + (isMirrored ? cell.width - to : from), to - from);
    return { net: nets[index], row, x, y: inRow(row, PIN_Y), column: span(x[0], WIRE) };
  });

/** The left-edge algorithm (Hashimoto and Stevens, DAC 1971): each trunk takes the first track that is free. */
function assignTracks(trunks: readonly Trunk[]): (Trunk & { readonly y: Span })[] {
  const ends = Array.from({ length: ROW_COUNT }, () => TRACKS.map(() => -Infinity));
  return trunks
    .toSorted((a, b) => lengthOf(a)[0] - lengthOf(b)[0])
    .map((trunk) => {
      const [left, right] = lengthOf(trunk);
      const track = ends[trunk.row].findIndex((end) => end + WIRE <= left);
      if (track < 0) throw new Error(`Row ${trunk.row} has no track left for ${trunk.net}.`);
      ends[trunk.row][track] = right;
      return { ...trunk, y: inRow(trunk.row, TRACKS[track]) };
    });
}

export function route(instances: readonly Instance[]): { shapes: Shape[]; labels: Label[] } {
  const pins = instances.flatMap(pinsOf);
  const nets = [...new Set(pins.map(({ net }) => net))];
  const rowsOf = (net: string) => [...new Set(pins.filter((pin) => pin.net === net).map(({ row }) => row))];

  // The taps lie above one another and have no pins, which leaves three columns free: the clock's, and two for carries.
  const tapLeft = Math.min(...instances.filter(({ cell }) => cell === TAP).map(({ left }) => left));
  const risers = new Map(
    nets
      .filter((net) => rowsOf(net).length > 1)
      .map((net) => [net, span(tapLeft + 15 + 2 * WIRE * (net === 'clock' ? 2 : rowsOf(net)[0] % 2), WIRE)]),
  );

  const trunks = assignTracks(
    nets.flatMap((net) =>
      rowsOf(net).map((row) => {
        const columns = pins.filter((pin) => pin.net === net && pin.row === row).map(({ column }) => column);
        const riser = risers.get(net);
        return { net, row, columns: riser ? [...columns, riser] : columns };
      }),
    ),
  );
  const tracksOf = (net: string, row?: number) =>
    trunks.filter((trunk) => trunk.net === net && trunk.row === (row ?? trunk.row)).map(({ y }) => y);

  const shapes = [
    ...pins.flatMap(({ net, row, x, y, column }) => [
      shape('via1', x, y),
      shape('metal2', column, grown(hull(y, ...tracksOf(net, row)), LINE_END)),
    ]),
    ...[...risers].map(([net, x]) => shape('metal2', x, grown(hull(...tracksOf(net)), LINE_END))),
    ...trunks.flatMap((trunk) => [
      ...trunk.columns.map((x) => shape('via2', x, trunk.y)),
      shape('metal3', lengthOf(trunk), trunk.y),
    ]),
  ];
  const labels = trunks.map(({ net, columns, y }): Label => ({
    layer: 'metal3',
    x: columns[0][0] + WIRE / 2,
    y: y[0] + WIRE / 2,
    text: net,
  }));
  return { shapes, labels };
}
