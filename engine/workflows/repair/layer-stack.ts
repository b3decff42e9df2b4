// Which layers are checked against which: as a report records it, or as a scan with the same choices would have it.
import { groupBy } from '../../base/collections.js';
import type { LayerToCheck } from '../../detectors/index.js';
import { layersIn, openLayer, presentTerms, type Layout, type OpenLayer } from '../../layout/index.js';
import type { StackCheck, Summary } from '../../report/index.js';
import { chooseChecks, NoLayerChosenError, stackCheckOf, toCheck, type Check, type Choices } from '../../scan/index.js';
import { reopenOther, type ScanFiles } from '../simulate/reopen.js';
import { setUpLayer } from '../simulate/simulate.js';

export interface LayerStack {
  /** By the layer that the markers belong to. */
  readonly checks: ReadonlyMap<string, readonly StackCheck[]>;
  layerOf(name: string): OpenLayer & { toCheck: LayerToCheck };
}

export interface Partners {
  /** The layer itself is one. */
  readonly isVia: boolean;
  readonly vias: readonly string[];
  /** Those that make a transistor with it. */
  readonly gates: readonly string[];
  readonly colours: readonly string[];
}

export function stackOfReport(layout: Layout, summary: Summary, files: ScanFiles): LayerStack {
  return {
    checks: new Map(
      summary.layers.flatMap(({ layer, simulation }) => (simulation?.stack ? [[layer, simulation.stack]] : [])),
    ),
    layerOf: (name) => reopenOther(layout, summary, name, files),
  };
}

function linksChosenBy(layout: Layout, cell: number, choices: Choices): ReturnType<typeof chooseChecks>['links'] {
  const { deck, process, technology, technologyHint } = choices;
  try {
    return chooseChecks(layout, cell, { deck, process, technology, technologyHint }).links;
  } catch (error) {
    if (error instanceof NoLayerChosenError) return [];
    throw error;
  }
}

export function stackOfChoices(layout: Layout, cell: number, choices: Choices): LayerStack {
  const present = layersIn(layout, cell);
  const isPresent = ({ mask }: Check): boolean => presentTerms(mask, present).length > 0;
  const pitchOf = (check: Check): number => toCheck(openLayer(layout, cell, check), check).scale.pitchNm;
  const links = linksChosenBy(layout, cell, choices).filter(({ own, other }) => isPresent(own) && isPresent(other));
  const { deck, process, technology, technologyHint } = choices;
  return {
    checks: new Map(
      [...groupBy(links, ({ own }) => own.layer)].map(([layer, own]) => [
        layer,
        own.map((link) => stackCheckOf(link, isPresent, pitchOf)),
      ]),
    ),
    layerOf: (layer) =>
      setUpLayer(layout, { deck, process, technology, technologyHint, layer, cell: layout.cells[cell].name }, true),
  };
}

/** The layers that a layer is checked against, or that are checked against it, by the kind of check. */
export function partnersOf({ checks }: LayerStack, layer: string): Partners {
  const of = (kind: StackCheck['check']): { seen: string[]; seeing: string[] } => {
    const pairs = [...checks].flatMap(([own, list]) =>
      list.filter(({ check }) => check === kind).map(({ other_layer }) => [own, other_layer]),
    );
    return {
      seen: pairs.filter(([own]) => own === layer).map(([, other]) => other),
      seeing: pairs.filter(([, other]) => other === layer).map(([own]) => own),
    };
  };
  const [via, gate, colour] = [of('via'), of('gate'), of('colour')];
  return {
    isVia: via.seeing.length > 0,
    vias: via.seen,
    gates: [...gate.seen, ...gate.seeing],
    colours: [...colour.seen, ...colour.seeing],
  };
}

/** The other layers whose checks look at this one. */
export function layersCheckedAgainst(
  { checks }: LayerStack,
  { layer, mask }: Pick<OpenLayer, 'layer' | 'mask'>,
): string[] {
  const looksAtIt = ({ other_layer, alternatives = [] }: StackCheck): boolean =>
    other_layer === layer || alternatives.includes(mask);
  return [...checks].filter(([name, own]) => name !== layer && own.some(looksAtIt)).map(([name]) => name);
}
