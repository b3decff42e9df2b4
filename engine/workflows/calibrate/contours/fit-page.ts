// The page of a calibration on contours: the errors, and each pattern with the model's contour over the measured one.
import { simplify, within } from '../../../base/geometry/booleans.js';
import { growBox, moveBox, scaleBox } from '../../../base/geometry/box.js';
import { placePolygons, unpackRings, type Polygons } from '../../../base/geometry/polygons.js';
import { svgElement, svgStart } from '../../../base/io/svg.js';
import { meanOf } from '../../../base/statistics.js';
import { boxToUm, rounded } from '../../../base/units.js';
import { printRegion, resolutionNm, setUpLithography, type Lithography } from '../../../litho/index.js';
import { counted, escaped, wordRegion } from '../../../report/index.js';
import { wordTerm } from '../calibration-text.js';
import { edgeErrorsOf, type ClipResiduals, type ContourCalibration, type EdgeErrors } from './from-contours.js';

const MAX_PICTURES = 24;
const [MASK, MEASURED, MODEL, TOO_LARGE, TOO_SMALL] = ['#ddd', '#111', '#1b9e77', '#b2182b', '#2166ac'];
/** In λ/NA: the error at which a point gets a dot, and the range of the histogram each way. */
const [NOTABLE, RANGE] = [0.02, 0.1];
const [BINS, WIDTH, HEIGHT] = [41, 620, 190];
const STYLE = `body{font:15px system-ui,sans-serif;margin:1.5em auto;max-width:75em;padding:0 1em;color:#111}
table{border-collapse:collapse;margin:1em 0}td,th{padding:.2em 1.5em .2em 0;text-align:right}td:first-child,th:first-child{text-align:left}
.warning{background:#fff3cd;padding:.5em}svg{max-width:100%;height:auto}
main{display:grid;gap:1.5em;grid-template-columns:repeat(auto-fill,minmax(min(30em,100%),1fr))}
figure{margin:0;break-inside:avoid}figure svg{width:100%;aspect-ratio:1;border:1px solid #bbb}path{vector-effect:non-scaling-stroke}`;

const tableOf = (head: readonly string[], rows: readonly (readonly (string | number)[])[]): string =>
  `<table>${[head, ...rows]
    .map(
      (row, i) =>
        `<tr>${row.map((cell) => `<t${i ? 'd' : 'h'}>${escaped(String(cell))}</t${i ? 'd' : 'h'}>`).join('')}</tr>`,
    )
    .join('')}</table>\n`;

function histogramOf(errors: readonly number[], rangeNm: number): string {
  const counts = new Array<number>(BINS).fill(0);
  for (const nm of errors) counts[Math.max(0, Math.min(BINS - 1, Math.floor((BINS * (nm / rangeNm + 1)) / 2)))]++;
  const [step, floor] = [(WIDTH - 60) / BINS, HEIGHT - 40];
  const bars = counts.map((count, i) => {
    const height = ((floor - 5) * count) / Math.max(...counts);
    return svgElement('rect', {
      x: 30 + i * step,
      y: floor - height,
      width: step - 1,
      height,
      fill: 2 * i < BINS - 1 ? TOO_SMALL : 2 * i < BINS ? '#777' : TOO_LARGE,
    });
  });
  const label = (text: string, share: number, y: number): string =>
    svgElement('text', { '#text': text, x: 30 + share * BINS * step, y, 'text-anchor': 'middle' });
  const ticks = [-1, -0.5, 0, 0.5, 1].map((share) =>
    label(`${rounded(share * rangeNm, 1)}`, (share + 1) / 2, floor + 16),
  );
  const title = label(
    "The model's edge less the measured one, in nm. The end bars hold all beyond them.",
    0.5,
    floor + 35,
  );
  return `${svgStart(WIDTH, HEIGHT)}${[...bars, ...ticks, title].join('')}</svg>\n`;
}

function pictureOf(clip: ClipResiduals, { layer }: ContourCalibration, lithography: Lithography): string {
  const { dbuUm } = layer.geometry;
  const [dbuNm, unitNm] = [1000 * dbuUm, lithography.model.resolutionNm];
  const shown = growBox(clip.box, Math.ceil(unitNm / 2 / dbuNm));
  const inWindow = moveBox(shown, -clip.window.left, -clip.window.bottom);
  const { left, bottom, right, top } = scaleBox(inWindow, dbuNm);
  const { printed } = printRegion(layer, shown, lithography, false, 1e5);
  const pathOf = (nm: Polygons, style: object): string => {
    const rings = unpackRings(simplify(nm, unitNm / 200)).map(
      (ring) => `M${Array.from(ring, (value) => rounded(value, 1)).join(' ')}Z`,
    );
    return svgElement('path', { d: rings.join(''), ...style });
  };
  const inNm = (outlines: Polygons): Polygons => placePolygons(within(outlines, inWindow), dbuNm, 0, 0);
  const dots = clip.edges.flatMap(({ x, y }, i) => {
    const nm = clip.errorsNm[i];
    const r = rounded(Math.min(2 * Math.abs(nm), 0.15 * unitNm), 1);
    return Math.abs(nm) < NOTABLE * unitNm
      ? []
      : svgElement('circle', {
          cx: rounded(x * dbuNm, 1),
          cy: rounded(y * dbuNm, 1),
          r,
          fill: nm > 0 ? TOO_LARGE : TOO_SMALL,
          opacity: 0.55,
        });
  });
  const { median_nm, mean_nm } = edgeErrorsOf(clip.errorsNm);
  return `<figure><svg viewBox="${left} ${-top} ${right - left} ${top - bottom}" role="img"><g transform="scale(1 -1)">
${pathOf(inNm(clip.mask), { fill: MASK })}${dots.join('')}${pathOf(inNm(clip.contours), { fill: 'none', stroke: MEASURED })}${pathOf(placePolygons(printed, 1, -clip.window.left * dbuNm, -clip.window.bottom * dbuNm), { fill: 'none', stroke: MODEL })}</g></svg>
<figcaption>Held out: median ${median_nm} nm, mean ${mean_nm} nm, in the ${wordRegion(boxToUm(clip.box, dbuUm))}.</figcaption></figure>\n`;
}

export function* fitPage(calibration: ContourCalibration): Iterable<string> {
  const { process, figures, warnings, clips, layer } = calibration;
  const unitNm = resolutionNm(process.optics);
  const lithography = setUpLithography({ label: layer.label, scale: { pitchNm: unitNm }, process }, 'reference');
  const row = (name: string, { median_nm, mean_nm, p90_nm }: EdgeErrors): (string | number)[] => [
    name,
    median_nm,
    mean_nm,
    p90_nm,
  ];
  const inColour = (colour: string, text: string): string => `<b style="color:${colour}">${text}</b>`;
  const name = escaped(process.name);
  yield `<!doctype html>
<html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width"><title>${name}</title><style>${STYLE}</style>
<h1>${name}: ${figures.held_out.mean_nm} nm from the contours of held-out patterns</h1>
<p>Fitted to ${counted(figures.points, 'point')} on ${counted(figures.patterns, 'pattern')}. ${escaped(lithography.record.description)}.</p>
${warnings.map((warning) => `<p class="warning">${escaped(warning)}</p>`).join('')}<h2>Residuals</h2>\n`;
  yield tableOf(
    ['Edge error, nm', 'Median', 'Mean', '90th percentile'],
    [
      row('Held out, threshold and bias alone', figures.plain),
      row('Held out, this model', figures.held_out),
      row('Fitted, this model', figures.fitted),
    ],
  );
  yield histogramOf(
    clips.flatMap(({ errorsNm }) => errorsNm),
    RANGE * unitNm,
  );
  const bias = `${Math.abs(figures.bias_nm)} nm ${figures.bias_nm < 0 ? 'narrower' : 'wider'}`;
  yield `<h2>Model</h2><p>The resist switches at ${figures.threshold}, and shapes then end up ${bias}.</p>\n`;
  if (figures.terms.length > 0)
    yield tableOf(
      ['Term', 'Weight'],
      figures.terms.map((term) => [wordTerm(term), term.weight]),
    );
  yield `<h2>Patterns, worst first${clips.length > MAX_PICTURES ? ` (${MAX_PICTURES} of ${clips.length})` : ''}</h2>
<p>The mask is grey. Lines are the ${inColour(MEASURED, 'measured contour')} and the ${inColour(MODEL, "final model's")}. Dots show where the model
printed more than ${rounded(NOTABLE * unitNm, 1)} nm ${inColour(TOO_LARGE, 'too large')} or ${inColour(TOO_SMALL, 'too small')} while the pattern was held out.</p><main>\n`;
  const meanError = ({ errorsNm }: ClipResiduals): number => meanOf(errorsNm.map(Math.abs));
  for (const clip of clips.toSorted((a, b) => meanError(b) - meanError(a)).slice(0, MAX_PICTURES))
    yield pictureOf(clip, calibration, lithography);
  yield '</main></html>\n';
}
