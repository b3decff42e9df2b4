// Where a marker or a weak spot lies in the tree of a marker database.
import { printable } from '../engine/base/index.js';
import type { Finding } from '../engine/report/index.js';
import type { Item } from './database.js';

/** The category above the layers, kinds and classes of the weak spots. */
export const WEAK_SPOTS = 'weak spots';

/** Categories are declared in XML text, so an item must name them in the same printable form. */
export const categoryOf = ({ severity, layer, kind, class: name }: Finding): string[] =>
  [...(severity === 'info' ? [WEAK_SPOTS] : []), layer, kind, name].map(printable);

/** By its category, which a user cannot change in the browser, as one can a tag. */
export const isWeakSpot = ({ category }: Item): boolean => category.length === 4 && category[0] === WEAK_SPOTS;
