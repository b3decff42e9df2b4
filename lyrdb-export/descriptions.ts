// What the marker browser says about the database and its categories.
import {
  counted,
  RISK_SCREEN,
  wordArea,
  wordCounts,
  wordLayer,
  wordLayerName,
  wordMeasurement,
  wordRegion,
  type LayerSummary,
  type MarkerClass,
  type Report,
} from '../engine/internal.js';

const KINDS = new Map([
  ['pinch', 'A line prints too narrow, or breaks.'],
  ['bridge', 'A space prints too narrow, or closes.'],
  ['pullback', 'A line end falls short of where it is drawn.'],
  ['missing', 'A via or a small island prints too small, or not at all.'],
  ['extra', 'Something prints where nothing is drawn, or a small hole fills in.'],
  ['pattern', 'The shapes match a known bad pattern.'],
  ['width', 'A shape is drawn narrower than the design rule.'],
  ['space', 'A space is drawn narrower than the design rule.'],
  ['crowding', 'Lines and corners lie unusually close together.'],
  ['learned', 'The shapes resemble the hotspots that the model was trained on.'],
]);

/** The sign-off record, with the verdict first. */
export function describeReport({ summary, sites }: Report): string {
  const region = summary.region_um ? `, ${wordRegion(summary.region_um)}` : '';
  const hashes = Object.entries({
    layout: summary.layout_sha256,
    deck: summary.deck_sha256,
    model: summary.model_sha256,
    patterns: summary.patterns_sha256,
    waivers: summary.waivers_sha256,
  });
  return [
    `${wordCounts(summary)}.`,
    `Checked ${wordArea(summary.area_checked_um2)} of ${summary.layout}, cell ${summary.cell}${region}.`,
    ...(sites ? [`${counted(sites.length, 'site')} judged.`] : []),
    ...summary.layers.map(describeLayer),
    ...summary.notes,
    ...hashes.filter(([, hash]) => hash).map(([file, hash]) => `SHA-256 of the ${file}: ${hash}.`),
    `Written by klayout-hotspots ${summary.engine_version}.`,
  ].join(' ');
}

export function describesWholeScan(description: string): boolean {
  return description.includes('Written by klayout-hotspots') && !/, region -?\d|\d sites? judged/.test(description);
}

export function describeLayer(layer: LayerSummary): string {
  const { process } = layer;
  return [
    `Layer ${wordLayerName(layer)}: ${wordArea(layer.area_checked_um2)} checked, ${wordLayer(layer)}.`,
    process && process.description.replace(/\.?$/, '.'),
    process?.sha256 && `SHA-256 of the process: ${process.sha256}.`,
    layer.model?.sha256 && `SHA-256 of its model: ${layer.model.sha256}.`,
    process?.generic && RISK_SCREEN,
  ]
    .filter(Boolean)
    .join(' ');
}

export function describeKind(kind: string): string {
  return KINDS.get(kind) ?? '';
}

/** The only description that every version of the browser shows, so it also says which process judged. */
export function describeClass({ layer, kind, markers }: MarkerClass, checks: readonly LayerSummary[]): string {
  const [worst] = markers;
  const alike = markers.length > 1 ? `, worst of ${counted(markers.length, 'place')} alike` : '';
  const finding = `${kind} on ${layer}${alike}: ${wordMeasurement(worst)}.${worst.note ? ` ${worst.note}` : ''}`;
  const process = checks.find(({ detector }) => detector === worst.detector)?.process;
  if (!process) return finding;
  return `${finding} Process ${process.name}${process.generic ? ' (generic: a risk screen)' : ''}.`;
}
