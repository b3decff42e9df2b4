// What a model's verdict rests on: the shapes whose removal lowers its score (Zeiler and Fergus, ECCV 2014).
import { boxPolygon, combine, within } from '../../base/geometry/booleans.js';
import { boxAround, boxMiddle, growBox, holdsPoint, moveBox, type Box } from '../../base/geometry/box.js';
import { placePolygons, type Polygons } from '../../base/geometry/polygons.js';
import { roundBox } from '../../base/geometry/transform.js';
import { boxFromUm, rounded } from '../../base/units.js';
import {
  COMPARED_REACH,
  detectorNamed,
  HotspotFinder,
  type Inspector,
  type LayerToCheck,
  type Model,
} from '../../detectors/index.js';
import { coreOf, windowOf, type OpenLayer, type WindowPlan } from '../../layout/index.js';
import type { Finding, ModelRecord, NearestHotspot } from '../../report/index.js';
import { useModel, WorstPerProbe } from '../../scan/index.js';
import { PictureFrame } from './picture-frame.js';

const CELLS = 8;

/** Scores near 1 differ little, however much surer the model is. */
const logitOf = (score: number): number => Math.log((score + 1e-4) / (1 + 1e-4 - score));

export class ModelExplainer {
  private readonly finder?: HotspotFinder;
  private opened?: { inspector: Inspector; plan: WindowPlan };

  constructor(
    private readonly layer: OpenLayer & { toCheck: LayerToCheck },
    private readonly model: Model,
    private readonly record: ModelRecord,
  ) {
    this.finder = model.known_hotspots && new HotspotFinder(model.known_hotspots, model.pitch_nm);
  }

  get sideNm(): number {
    return 2 * COMPARED_REACH * this.model.pitch_nm;
  }

  /** The outlines are in the checked cell's nanometres. */
  nearestTo(frame: PictureFrame, drawn: Polygons): NearestHotspot | undefined {
    const { x, y } = boxMiddle(frame.box);
    const match = this.finder?.nearestTo(placePolygons(drawn, 1, -x, -y));
    if (!match) return undefined;
    const { layout, x_um, y_um } = match.clip;
    const picture = {
      side_nm: frame.sideNm,
      drawn: new PictureFrame({ x: 0, y: 0 }, frame.sideNm).ringsOf(match.outlines),
    };
    return { picture, layout, x_um, y_um, agreement: rounded(match.agreement, 3) };
  }

  async attentionOn(marker: Finding, frame: PictureFrame, isSite: boolean): Promise<number[][]> {
    const { inspector, plan } = await this.open();
    const { dbuUm } = this.layer.geometry;
    const dbuNm = 1000 * dbuUm;
    const at = { x: marker.x_um / dbuUm, y: marker.y_um / dbuUm };
    const tile = { column: Math.floor(at.x / plan.coreDbu), row: Math.floor(at.y / plan.coreDbu) };
    // A site's core may straddle the scan's windows, so it gets one of its own.
    const middle = boxMiddle(coreOf(tile, plan));
    const window = isSite
      ? roundBox(moveBox(windowOf(tile, plan), Math.round(at.x - middle.x), Math.round(at.y - middle.y)))
      : windowOf(tile, plan);
    const local = (box: Box): Box => moveBox(box, -window.left, -window.bottom);
    const asked = isSite ? boxFromUm(marker.box_um, dbuUm) : boxAround(at, this.model.pitch_nm / dbuNm);
    const probe = local(isSite && plan.centresOnSites ? boxAround(at, 0.25) : asked);
    const outlines = within(this.layer.view.outlinesIn(window), roundBox(growBox(probe, plan.haloDbu)));
    const scoreOf = async (shapes: Polygons): Promise<number> => {
      const spots = shapes.xy.length > 0 ? await inspector.inspect(shapes, new WorstPerProbe([probe], false), []) : [];
      return logitOf(
        Math.min(
          1,
          spots.reduce((most, spot) => (holdsPoint(probe, spot) ? Math.max(most, spot.score) : most), 0),
        ),
      );
    };

    const whole = await scoreOf(outlines);
    const step = frame.sideNm / dbuNm / CELLS;
    const drops: number[] = [];
    for (let i = 0; i < CELLS ** 2; i++) {
      const [left, bottom] = [
        frame.box.left / dbuNm + (i % CELLS) * step,
        frame.box.bottom / dbuNm + Math.floor(i / CELLS) * step,
      ];
      const cell = roundBox(local({ left, bottom, right: left + step, top: bottom + step }));
      const isBare = within(outlines, cell).xy.length === 0;
      drops.push(isBare ? 0 : Math.max(0, whole - (await scoreOf(combine(outlines, 'not', boxPolygon(cell))))));
    }
    const most = Math.max(...drops, 1e-9);
    return Array.from({ length: CELLS }, (_, row) =>
      drops.slice(row * CELLS, (row + 1) * CELLS).map((drop) => rounded(drop / most, 2)),
    );
  }

  close(): void {
    this.opened?.inspector.close?.();
  }

  private async open(): Promise<{ inspector: Inspector; plan: WindowPlan }> {
    if (this.opened) return this.opened;
    const { model, layer, record } = this;
    // A thread keeps the TensorFlow.js back end that it first loaded.
    const backend = record.backend === 'gpu' ? 'gpu' : 'wasm';
    const { trained } = useModel(
      { model, threshold: record.threshold },
      { ...layer, pitchNm: model.pitch_nm },
      backend,
    );
    const detector = detectorNamed(model.detector);
    const { setup, plan } = detector.prepare({ ...layer.toCheck, model: trained });
    return (this.opened = { inspector: await detector.open(setup, plan), plan });
  }
}
