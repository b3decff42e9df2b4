// Synthetic metal and via layouts, from design rules alone.
import { moveBox, overlap, type Box } from '../../base/geometry/box.js';
import { InputError } from '../../base/io/input-error.js';
import { Random } from '../../base/random.js';
import { rounded } from '../../base/units.js';
import { diversityOf } from './diversity.js';
import { CELL_NAME, layerNumbers, polygonsOf, type Generated } from './generated.js';
import { squishOf, type Topology } from './squish.js';
import { trackRules, type RulesUm } from './track-rules.js';
import { randomTracks, viaBoxes, wireBoxes, type TrackRules } from './tracks.js';

export interface RuleRequest {
  readonly rulesUm: RulesUm;
  /** As `68/20`. */
  readonly layer: string;
  readonly seed: number;
}

const PATTERN_PITCHES = 4;

/** The topologies of a grid's whole clips that hold some shape. The boxes must not touch. */
function* clipTopologies(boxes: readonly Box[], side: number, size: number): Generator<Topology> {
  const count = Math.floor(size / side);
  const square = { left: 0, bottom: 0, right: side, top: side };
  const clips = Array.from({ length: count ** 2 }, () => new Array<Box>());
  for (const box of boxes) {
    for (let row = Math.floor(box.bottom / side); row < Math.min(count, box.top / side); row++) {
      for (let column = Math.floor(box.left / side); column < Math.min(count, box.right / side); column++) {
        const part = overlap(moveBox(box, -column * side, -row * side), square);
        if (part) clips[row * count + column].push(part);
      }
    }
  }
  for (const parts of clips) if (parts.length > 0) yield squishOf(polygonsOf(parts), side).topology;
}

/** The first list of boxes is the layer that was asked for. The others take the next datatypes. */
function assemble(
  kind: 'metal' | 'vias',
  request: RuleRequest,
  { dbuUm, rules }: { dbuUm: number; rules: TrackRules },
  layers: readonly (readonly Box[])[],
): Generated {
  const { layer, datatype } = layerNumbers(request.layer);
  const um = (dbu: number): number => rounded(dbu * dbuUm, 5);
  const side = PATTERN_PITCHES * (rules.width + rules.space);
  return {
    drawing: {
      dbuUm,
      cell: CELL_NAME,
      layers: layers.map((boxes, i) => ({ layer, datatype: datatype + i, polygons: polygonsOf(boxes) })),
    },
    summary: {
      kind,
      seed: request.seed,
      layer: `${layer}/${datatype}`,
      shapes: layers[0].length,
      size_um: [um(rules.size), um(rules.size)],
      min_width_um: um(rules.width),
      min_space_um: um(kind === 'metal' ? Math.min(rules.space, rules.minGap) : rules.space),
      clip_um: um(side),
      ...diversityOf(clipTopologies(layers[0], side, rules.size)),
      notes: kind === 'vias' ? [`The wires are on ${layer}/${datatype + 1} and ${layer}/${datatype + 2}.`] : [],
    },
  };
}

export function generateMetal(request: RuleRequest, isVertical: boolean): Generated {
  const checked = trackRules(request.rulesUm);
  const tracks = randomTracks(checked.rules, new Random(request.seed));
  return assemble('metal', request, checked, [wireBoxes(tracks, checked.rules, isVertical)]);
}

/** `density` is the chance that a crossing with room for a via gets one, before neighbours are pruned. */
export function generateVias(request: RuleRequest, density: number): Generated {
  const checked = trackRules(request.rulesUm);
  const { rules, enclosure } = checked;
  const random = new Random(request.seed);
  const metals = [randomTracks(rules, random), randomTracks(rules, random)];
  const vias = viaBoxes(metals, rules, { enclosure, density }, random);
  if (vias.length === 0) throw new InputError('No crossing got a via. Raise --density, --size or --max-length.');
  return assemble('vias', request, checked, [vias, ...metals.map((tracks, i) => wireBoxes(tracks, rules, i === 1))]);
}
