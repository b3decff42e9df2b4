import { FormatError, LIMITS, pastLimit } from '../limits.js';
import type { Cursor } from './cursor.js';

/** Gives `[0, 0, x1, y1, …]`: the points are measured from the first, which the file leaves out. */
export function readPointList(cursor: Cursor, shape: 'polygon' | 'path'): number[] {
  const type = cursor.unsigned();
  if (type > 5) throw new FormatError(`OASIS has no point list of type ${type}`);
  const count = cursor.unsigned();
  cursor.need(count);
  if (count >= LIMITS.pointsPerShape) throw pastLimit('points in one shape', LIMITS.pointsPerShape);

  const xy = [0, 0];
  const step = { x: 0, y: 0 };
  const sum = { x: 0, y: 0 };
  let x = 0;
  let y = 0;
  for (let point = 0; point < count; point++) {
    if (type < 2) {
      if (isLevel(type, point)) x += cursor.signed();
      else y += cursor.signed();
    } else {
      if (type < 4) cursor.directedStep(step, type === 2 ? 4 : 8);
      else cursor.generalStep(step);
      // Type 5 gives the change from one step to the next.
      x += type === 5 ? (sum.x += step.x) : step.x;
      y += type === 5 ? (sum.y += step.y) : step.y;
    }
    xy.push(x, y);
  }
  // A polygon of alternating steps also leaves out its last corner.
  if (type < 2 && shape === 'polygon') xy.push(...(isLevel(type, count) ? [0, y] : [x, 0]));
  return xy;
}

/** Types 0 and 1 alternate between level and upright steps; type 0 starts level. */
function isLevel(type: number, step: number): boolean {
  return (type + step) % 2 === 0;
}
