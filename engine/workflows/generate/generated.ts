import type { Box } from '../../base/geometry/box.js';
import { packRings, type Polygons } from '../../base/geometry/polygons.js';
import { parseLayerName, type Drawing, type DrawingLayer } from '../../layout/index.js';
import type { Check } from '../../scan/index.js';
import type { Diversity } from './diversity.js';

/** The clips of a layout that the auto-encoder was trained on. */
interface SourceSummary extends Diversity {
  readonly layout: string;
  /** The clips that were drawn, and those of them that were rectilinear and simple enough. */
  readonly clips: number;
  readonly clips_used: number;
}

/** As `--json` prints it. */
export interface GenerationSummary extends Diversity {
  readonly kind: 'metal' | 'vias' | 'like';
  readonly seed: number;
  readonly layer: string;
  readonly shapes: number;
  readonly size_um: readonly [number, number];
  /** The rules that the layer keeps. */
  readonly min_width_um: number;
  readonly min_space_um: number;
  /** The side of a pattern. */
  readonly clip_um: number;
  readonly source?: SourceSummary;
  /** The share of cells that the auto-encoder reconstructs, and how many topologies were drawn from it. */
  readonly reconstructed?: number;
  readonly draws?: number;
  readonly notes: readonly string[];
}

export interface Generated {
  readonly drawing: Drawing;
  readonly summary: GenerationSummary;
  /** How the source's layer is simulated, if there is a source. */
  readonly check?: Check;
}

export const CELL_NAME = 'GENERATED';

export function layerNumbers(name: string): Pick<DrawingLayer, 'layer' | 'datatype'> {
  const [layer, datatype] = parseLayerName(name).split('/').map(Number);
  return { layer, datatype };
}

export function polygonsOf(boxes: readonly Box[]): Polygons {
  return packRings(boxes.map(({ left, bottom, right, top }) => [left, bottom, right, bottom, right, top, left, top]));
}
