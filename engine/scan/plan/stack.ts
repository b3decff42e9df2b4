// Which layers land on one another: from a technology map or a deck, to the links that a scan checks.
import { InputError } from '../../base/io/input-error.js';
import type { StackCheck } from '../../report/index.js';
import type { Check } from './check.js';
import type { Technology } from './technologies.js';

interface Entry {
  /** At 3σ. */
  readonly overlayNm?: number;
  /** For messages: where a deck states it. */
  readonly origin?: string;
}

/** Layers are named as on the command line. A via may land on any of the layers below it, and on any of those above. */
export interface Stack extends Entry {
  readonly vias?: readonly (Entry & { layer: string; below: readonly string[]; above: readonly string[] })[];
  readonly gates?: readonly (Entry & { layer: string; active: string; cut?: string })[];
  readonly colours?: readonly (Entry & { masks: readonly string[] })[];
}

/** One layer's check against another. */
export interface Link {
  readonly check: StackCheck['check'];
  readonly own: Check;
  readonly other: Check;
  /** For a via: all the layers on this side of it, with `own` among them. */
  readonly landings: readonly Check[];
  /** For a gate: the drawn layer that ends its lines. */
  readonly cut?: string;
  readonly overlayNm?: number;
}

/** A map lists its layers from the bottom up, and each metal with its vias. */
export function stackOfMap({ layers, gates, overlayNm }: Technology): Stack {
  const vias = layers.flatMap(({ layer }, height) => {
    const landings = (others: typeof layers): string[] =>
      others.filter((other) => other.vias.includes(layer)).map((other) => other.layer);
    const [below, above] = [landings(layers.slice(0, height)), landings(layers.slice(height + 1))];
    return below.length + above.length > 0 ? [{ layer, below, above }] : [];
  });
  return { vias, gates: [gates], overlayNm };
}

const listsLayers = ({ vias, gates, colours }: Stack): boolean => (vias ?? gates ?? colours) !== undefined;

/** A deck's lists replace the map's, kind by kind. One that lists nothing asks for the map's. */
export function chooseStack(stated: Stack | undefined, technology: Technology | undefined, areFromMap: boolean): Stack {
  if (!stated && !areFromMap) return {};
  const mapped = technology && stackOfMap(technology);
  if (stated && !listsLayers(stated) && !mapped)
    throw new InputError(
      `${stated.origin}: no technology map is in use, so the stack must list vias, gates or colours.`,
    );
  const under = areFromMap || !stated || !listsLayers(stated) ? mapped : undefined;
  return {
    overlayNm: stated?.overlayNm ?? mapped?.overlayNm,
    vias: stated?.vias ?? under?.vias,
    gates: stated?.gates ?? under?.gates,
    colours: stated?.colours,
  };
}

export function linksOf(stack: Stack, named: (name: string) => Check): Link[] {
  const { vias = [], gates = [], colours = [] } = stack;
  const resolver =
    ({ origin }: Entry) =>
    (name: string): Check => {
      try {
        return named(name);
      } catch (error) {
        throw error instanceof InputError && origin ? new InputError(`${origin}: ${error.message}`) : error;
      }
    };
  const link = (entry: Entry, check: Link['check'], own: Check, other: Check, rest?: Partial<Link>): Link => {
    if (own.layer === other.layer)
      throw new InputError(`${entry.origin}: layer ${own.layer} is checked against itself.`);
    return { check, own, other, landings: [], overlayNm: entry.overlayNm ?? stack.overlayNm, ...rest };
  };
  const links = [
    ...vias.flatMap((via) =>
      [via.below, via.above].flatMap((names) => {
        const landings = names.map(resolver(via));
        return landings.map((own) => link(via, 'via', own, resolver(via)(via.layer), { landings }));
      }),
    ),
    ...gates.map((gate) =>
      link(gate, 'gate', resolver(gate)(gate.layer), resolver(gate)(gate.active), { cut: gate.cut }),
    ),
    ...colours.flatMap((entry) => {
      const masks = entry.masks.map(resolver(entry));
      return masks.flatMap((own, i) => masks.slice(0, i).map((other) => link(entry, 'colour', own, other)));
    }),
  ];
  refuseCycles(links, stack);
  return links;
}

/** A layer is scanned after those that it is checked against. */
function refuseCycles(links: readonly Link[], { vias = [], gates = [], colours = [] }: Stack): void {
  let left = links;
  for (let count = Infinity; left.length < count;) {
    const before = left;
    count = before.length;
    left = before.filter(({ other }) => before.some(({ own }) => own.layer === other.layer));
  }
  if (left.length === 0) return;
  const origin = [...colours, ...gates, ...vias].find((entry) => entry.origin)?.origin;
  const names = [...new Set(left.map(({ own }) => own.layer))].join(', ');
  throw new InputError(
    `${origin}: the stack goes round in a circle through ${names}. A via cannot also be a metal above itself.`,
  );
}
