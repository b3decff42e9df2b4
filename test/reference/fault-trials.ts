// Rules and processes under which a DRC-clean layout has faults.
import { FAMILIES } from './fault-layouts.js';
import type { Trial } from './trial.js';

const rules = (preset: string, widthNm: number, spaceNm: number) => ({ preset, widthNm, spaceNm });
const window = (defocusNm: number, dosePercent: number) => ({ changes: { defocusNm, dosePercent } });

const SIDE_LOBES = {
  source: { shape: 'conventional', sigmaInner: 0, sigmaOuter: 0.4, poleAngleDeg: 90 },
  absorberTransmission: 0.1,
  dosePercent: 10,
};

export const TRIALS: Trial[] = [
  // With no flag but --layer.
  { ...rules('krf', 108, 150), families: FAMILIES },
  { ...rules('arf', 72, 100), families: FAMILIES },
  { ...rules('arf-immersion', 56, 40), families: FAMILIES },
  { ...rules('euv', 14, 14), families: FAMILIES },
  // Once corrected, too few places of any family fail in a preset's own window to judge by, so these have a wider one.
  { ...rules('krf', 108, 150), ...window(220, 10), families: ['corners', 'lone vias'] },
  { ...rules('arf', 72, 100), ...window(120, 10), families: ['facing line ends', 'corners'] },
  { ...rules('arf-immersion', 40, 56), ...window(45, 10), families: ['forbidden pitches', 'corners'] },
  { ...rules('arf-immersion', 56, 40), ...window(45, 10), families: ['facing line ends', 'forbidden pitches'] },
  { ...rules('euv', 14, 14), ...window(65, 10), families: ['forbidden pitches', 'lone vias'] },
  // Extra features need an attenuated mask and nearly coherent light, which no preset has.
  { ...rules('arf', 110, 110), changes: SIDE_LOBES, families: ['lone vias'] },
].map((trial, index) => ({ ...trial, seed: index + 1 }) as Trial);
