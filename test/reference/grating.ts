import type { Process } from '../../engine/optics/process.js';
import { defocusPhase, projectorOf } from './abbe.js';

/**
 * The image of an endless grating under coherent light, as a function of the distance from the middle of a drawn line.
 * Order m has the amplitude sin(π m duty) / (π m), and each pair of orders in the pupil makes one fringe.
 */
export function coherentGrating(process: Process, focus: number, pitchNm: number, duty: number) {
  const projector = projectorOf(process);
  const phaseAt = defocusPhase(projector, projector.defocusNm[focus]);
  const absorber = -Math.sqrt(process.absorberTransmission);
  const [drawn, around] = process.tone === 'dark-field' ? [1, absorber] : [absorber, 1];
  const highest = Math.floor(pitchNm / projector.resolutionNm);
  const orders = Array.from({ length: 2 * highest + 1 }, (_, i) => i - highest).map((m) => ({
    frequency: m / pitchNm,
    amplitude:
      m === 0 ? around + (drawn - around) * duty : ((drawn - around) * Math.sin(Math.PI * m * duty)) / (Math.PI * m),
    phase: phaseAt((m * projector.resolutionNm) / pitchNm),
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
