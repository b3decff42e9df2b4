// How many of the hotspots that a dct-cnn model finds can be hidden from it by legal edits away from the hotspot.
import { mergeWithin } from '../../engine/base/geometry/booleans.js';
import { growBox, overlap } from '../../engine/base/geometry/box.js';
import { Random } from '../../engine/base/random.js';
import { openNetwork } from '../../engine/detectors/learned/frameworks/clips/classifier.js';
import { edited, legalEdits, type Edits } from '../../engine/detectors/learned/frameworks/clips/legal-edits.js';
import { dctClassifier } from '../../engine/detectors/learned/methods/dct-cnn/dct-cnn.js';
import { loadModel, readLayout } from '../../engine/index.js';
import { loadTensorFlow } from '../../engine/ml/tensorflow.js';
import { readLabelTable } from '../../engine/report/labels/label-table.js';
import { clipAt } from '../../engine/workflows/sample/site-pool.js';
import { openLabelled } from '../../engine/workflows/train/train.js';

const [TRIED_INSERTIONS, MAX_EDITS] = [40, 20];

/** Each edit is tried alone. Then, the strongest first, each is kept if it is legal and lowers the score. */
function lowestScore(scoreOf: (edits: Edits) => number, { insertions, removals }: Edits, space: number) {
  const singles = [
    ...new Random(1)
      .shuffled(insertions)
      .slice(0, TRIED_INSERTIONS)
      .map((box) => ({ insertions: [box], removals: [] })),
    ...removals.map((ring) => ({ insertions: [], removals: [ring] })),
  ].map((edits) => ({ ...edits, score: scoreOf(edits) }));
  let best = { insertions: [], removals: [], score: scoreOf({ insertions: [], removals: [] }) };
  for (const next of singles.filter(({ score }) => score < best.score).sort((a, b) => a.score - b.score)) {
    if (best.insertions.length + best.removals.length === MAX_EDITS) break;
    if (next.insertions.some((box) => best.insertions.some((other) => overlap(growBox(box, space), other)))) continue;
    const both = {
      insertions: [...best.insertions, ...next.insertions],
      removals: [...best.removals, ...next.removals],
    };
    const score = scoreOf(both);
    if (score < best.score) best = { ...both, score };
  }
  return best.score;
}

export async function hiddenHotspots(modelPath: string, layoutPath: string, truthPath: string) {
  const model = await loadModel(modelPath);
  const opened = openLabelled({ layout: await readLayout(layoutPath), labels: [] }, model.layer);
  const network = openNetwork(await loadTensorFlow('wasm'), dctClassifier, model.weights);
  const pitch = model.pitch_nm / 1000 / opened.layout.dbuUm;
  const counts = { found: 0, hidden: 0 };
  for (const hotspot of (await readLabelTable(truthPath)).filter(({ isHotspot }) => isHotspot)) {
    const [around, clip] = clipAt(opened, hotspot, model.settings.clip_nm);
    const outlines = mergeWithin(around, clip);
    const scoreOf = (edits: Edits) => network([dctClassifier.encode(edited(outlines, clip, edits), clip)])[0];
    if (scoreOf({ insertions: [], removals: [] }) < model.threshold) continue;
    counts.found++;
    if (lowestScore(scoreOf, legalEdits(outlines, clip, pitch), pitch / 2) < model.threshold) counts.hidden++;
  }
  network.dispose();
  return counts;
}
