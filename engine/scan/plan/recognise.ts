// Layer numbers alone prove little: many layouts use 1/0 to 30/0, and some are a PDK's drawn at another scale. So each
// of a map's layers also speaks for or against it by its sizes. Contacts and vias say most: wires may have any width
// above their rule, but those have one size only.
import { layersIn, remembered, type Layout } from '../../layout/index.js';
import { mapsWithLayer } from './apply-map.js';
import { drawnWidths, magnificationsUnder, type DrawnWidth } from './drawn-widths.js';
import { isViaOf, TECHNOLOGIES, type MappedLayer, type Technology } from './technologies.js';

const MIN_LAYERS = 3;
/** One layer of contacts, or two of wires at their minimum width. */
const MIN_SUPPORT = 2;
/** Faults, slots and seal rings give a few layers other sizes. */
const MIN_SUPPORT_PER_OBJECTION = 2;
/** So few vias of a wrong size may just be faults. */
const MAX_FAULTY_VIAS = 3;
/** Shares of a layer's shapes. */
const [MIN_VIA_SHARE, MIN_WIRE_SHARE] = [0.25, 0.1];
/** As multiples of the rule's width. */
const [VIA_TOLERANCE, MAX_MINIMUM_WIDTH] = [0.02, 1.1];

interface Evidence {
  readonly technology: Technology;
  /** One vote for each of the map's layers that has shapes: above 0 for the map, below 0 against it. */
  readonly votes: readonly { readonly isVia: boolean; readonly count: number; readonly vote: number }[];
}

const countOf = (widths: readonly DrawnWidth[]): number => widths.reduce((sum, { count }) => sum + count, 0);

function shareOf(widths: readonly DrawnWidth[], fits: (width: DrawnWidth) => boolean): number {
  return countOf(widths.filter(fits)) / countOf(widths);
}

function voteOfVias(widths: readonly DrawnWidth[], { widthNm, libraryWidthNm = widthNm }: MappedLayer): number {
  const hasWidth = (drawn: DrawnWidth): boolean =>
    [widthNm, libraryWidthNm].some((nm) => Math.abs(drawn.widthNm / nm - 1) <= VIA_TOLERANCE);
  if (shareOf(widths, (drawn) => drawn.isCompact && hasWidth(drawn)) >= MIN_VIA_SHARE) return 2;
  return shareOf(widths, hasWidth) >= MIN_WIRE_SHARE ? 1 : -1;
}

function voteOfWires(widths: readonly DrawnWidth[], { widthNm }: MappedLayer): number {
  const isTooNarrow = (drawn: DrawnWidth): boolean => drawn.widthNm < (1 - VIA_TOLERANCE) * widthNm;
  const isMinimum = (drawn: DrawnWidth): boolean => !isTooNarrow(drawn) && drawn.widthNm <= MAX_MINIMUM_WIDTH * widthNm;
  if (shareOf(widths, isMinimum) >= MIN_WIRE_SHARE) return 1;
  return shareOf(widths, isTooNarrow) > 0.5 ? -1 : 0;
}

function gatherEvidence(layout: Layout, cell: number): Evidence[] {
  const magnifications = magnificationsUnder(layout, cell);
  return TECHNOLOGIES.map((technology) => ({
    technology,
    votes: technology.layers.flatMap((mapped) => {
      const widths = remembered(layout, `widths ${cell} ${mapped.layer}`, () =>
        drawnWidths(layout, magnifications, mapped.layer),
      );
      const isVia = isViaOf(technology, mapped.layer);
      return widths.length === 0
        ? []
        : [{ isVia, count: countOf(widths), vote: (isVia ? voteOfVias : voteOfWires)(widths, mapped) }];
    }),
  }));
}

/** A scan, its pictures and its fixes each ask about the same cell, once for every layer. */
const gathered = new WeakMap<Layout, Map<number, Evidence[]>>();

function evidenceOn(layout: Layout, cell: number): Evidence[] {
  const byCell = gathered.get(layout) ?? new Map<number, Evidence[]>();
  const evidence = byCell.get(cell) ?? gatherEvidence(layout, cell);
  gathered.set(layout, byCell.set(cell, evidence));
  return evidence;
}

const supportOf = ({ votes }: Evidence): number => votes.reduce((sum, { vote }) => sum + Math.max(vote, 0), 0);

function isConvincing(evidence: Evidence): boolean {
  const { votes } = evidence;
  const hasRightVias = votes.some(({ isVia, vote }) => isVia && vote > 0);
  // With no right via to set against them, wrong ones count double: wires alone look much alike at a nearby scale.
  const objections = votes
    .filter(({ vote }) => vote < 0)
    .reduce((sum, { isVia, count }) => sum + (isVia && !hasRightVias && count > MAX_FAULTY_VIAS ? 2 : 1), 0);
  const needed = Math.max(MIN_SUPPORT, MIN_SUPPORT_PER_OBJECTION * objections);
  return votes.length >= MIN_LAYERS && supportOf(evidence) >= needed;
}

/** One layer of wrong vias may be a fault. Several, and no right one, are another scale or another technology. */
function isPossible({ votes }: Evidence): boolean {
  const vias = votes.filter(({ isVia }) => isVia);
  return votes.length > 0 && (vias.length < 2 || vias.some(({ vote }) => vote > 0));
}

/** The one technology whose layers the cell has, at their sizes. Failing that, the hinted one if the cell could be it. */
export function recogniseTechnology(layout: Layout, cell: number, hinted?: Technology): Technology | undefined {
  const evidence = evidenceOn(layout, cell);
  const [best, next] = evidence.filter(isConvincing).sort((a, b) => supportOf(b) - supportOf(a)) as (
    Evidence | undefined
  )[];
  if (best && (!next || supportOf(best) > supportOf(next))) return best.technology;
  return evidence.find((one) => one.technology === hinted && isPossible(one))?.technology;
}

/** The maps that could be this cell's, though it shows too little to tell. */
export function possibleTechnologies(layout: Layout, cell: number): Technology[] {
  const possible = evidenceOn(layout, cell)
    .filter(isPossible)
    .map(({ technology }) => technology);
  const named = new Set(layersIn(layout, cell).flatMap((layer) => mapsWithLayer(layer)));
  return possible.filter((technology) => named.has(technology));
}
