// Carries the fix of a class's worst place over to its other places, which are the same up to a turn or a mirror.
import { boxAround, boxMiddle, moveBox } from '../../base/geometry/box.js';
import { compose, invert, transformBox, transformPoint, type Transform } from '../../base/geometry/transform.js';
import { asBox, boxFromUm, rounded, type BoxUm } from '../../base/units.js';
import type { MaskView } from '../../layout/index.js';
import type { CarriedPlace, EdgeMove, Finding, Hint } from '../../report/index.js';
import { poseOf, type Pose } from '../../scan/index.js';
import { wordFix } from '../repair/hint-text.js';

export const MAX_PLACES = 200;
const STEPS = { left: { x: -1, y: 0 }, right: { x: 1, y: 0 }, down: { x: 0, y: -1 }, up: { x: 0, y: 1 } };

export interface Surroundings {
  /** The marker's layer, and then the other one of a check between layers. */
  readonly views: readonly MaskView[];
  readonly reachDbu: number;
  readonly dbuUm: number;
}

/** Its transform takes the checked cell's micrometres. */
function poseAt({ box_um }: Finding, { views, reachDbu, dbuUm }: Surroundings): Pose {
  const box = boxFromUm(box_um, dbuUm);
  const { x, y } = boxMiddle(box);
  const window = boxAround({ x: Math.round(x), y: Math.round(y) }, Math.ceil(3 * reachDbu));
  const layers = views.map((view) => view.outlinesIn(window));
  const { hash, toUsual } = poseOf(layers, moveBox(box, -window.left, -window.bottom), reachDbu, 1000 * dbuUm);
  const origin = transformPoint(toUsual, { x: -window.left, y: -window.bottom });
  return { hash, toUsual: { ...toUsual, dx: origin.x * dbuUm, dy: origin.y * dbuUm } };
}

function carried(move: EdgeMove, transform: Transform): EdgeMove {
  const boxOf = (box: BoxUm): BoxUm => {
    const { left, bottom, right, top } = transformBox(transform, asBox(box));
    return [rounded(left, 6), rounded(bottom, 6), rounded(right, 6), rounded(top, 6)];
  };
  const { x, y } = transformPoint({ ...transform, dx: 0, dy: 0 }, STEPS[move.direction]);
  const direction = x !== 0 ? (x < 0 ? 'left' : 'right') : y < 0 ? 'down' : 'up';
  return { ...move, edge_um: boxOf(move.edge_um), swept_um: boxOf(move.swept_um), direction };
}

/** The first of `places` has the hint. */
export function carriedFixes(places: readonly Finding[], hint: Hint, surroundings: Surroundings): CarriedPlace[] {
  if (places.length === 1 || hint.moves.length === 0) return [];
  const [worst, ...others] = places.slice(0, MAX_PLACES);
  const from = poseAt(worst, surroundings);
  return others.flatMap((place) => {
    const to = poseAt(place, surroundings);
    if (to.hash !== from.hash) return [];
    const transform = compose(invert(to.toUsual), from.toUsual);
    const moves = hint.moves.map((move) => carried(move, transform));
    const patches = place.cell === worst.cell ? hint.patches : [];
    const { xx, xy, yx, yy } = transform;
    const { x_um, y_um, kind } = place;
    return { x_um, y_um, turn: [xx, yx, xy, yy], fix: wordFix(kind, { ...hint, moves, patches }) };
  });
}
