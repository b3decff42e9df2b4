import type { Process } from '../../engine/litho/process/process.js';
import { defocusPhase, projectorOf, sourcePoints } from './abbe.js';

/**
 * The image of an endless grating under coherent light, as a function of the distance from the middle of a drawn line.
 * Order m has the amplitude sin(π m duty) / (π m), and each pair of orders in the pupil makes one fringe.
 */
export function coherentGrating(process: Process, focus: number, pitchNm: number, duty: number, from = { x: 0, y: 0 }) {
  const projector = projectorOf(process);
  const phaseAt = defocusPhase(projector, projector.defocusNm[focus]);
  const absorber = -Math.sqrt(process.absorberTransmission);
  const [drawn, around] = process.tone === 'dark-field' ? [1, absorber] : [absorber, 1];
  const highest = Math.floor((2 * pitchNm) / projector.resolutionNm);
  const radiusOf = (m: number) => Math.hypot((m * projector.resolutionNm) / pitchNm + from.x, from.y);
  const orders = Array.from({ length: 2 * highest + 1 }, (_, i) => i - highest)
    .filter((m) => radiusOf(m) <= 1)
    .map((m) => ({
      frequency: m / pitchNm,
      amplitude:
        m === 0 ? around + (drawn - around) * duty : ((drawn - around) * Math.sin(Math.PI * m * duty)) / (Math.PI * m),
      phase: phaseAt(radiusOf(m)),
    }));
  return (xNm: number) => {
    let intensity = 0;
    for (const a of orders) {
      for (const b of orders) {
        const k = 2 * Math.PI * (a.frequency - b.frequency);
        const blur = Math.exp(-((k * process.blurNm) ** 2) / 2);
        intensity += a.amplitude * b.amplitude * blur * Math.cos(k * xNm + a.phase - b.phase);
      }
    }
    return intensity;
  };
}

/** The same, summed over the points of the source. */
export function partlyCoherentGrating(process: Process, focus: number, pitchNm: number, duty: number) {
  const points = sourcePoints(projectorOf(process).source, 0.03);
  const total = points.reduce((sum, { weight }) => sum + weight, 0);
  const images = points.map((point) => coherentGrating(process, focus, pitchNm, duty, point));
  return (xNm: number) => images.reduce((sum, image, i) => sum + (points[i].weight / total) * image(xNm), 0);
}
