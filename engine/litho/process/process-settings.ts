// A process as the keys and values of its file. They name no other file.
import { recipeOf, type Process, type Source } from './process.js';

export const rowsOfMap = ({ brightness = [] }: Source): string[] => brightness.map((row) => row.join(' '));

function sourceAsSettings(source: Source): object {
  const { shape, sigmaInner, sigmaOuter, poleAngleDeg, rotationDeg } = source;
  if (shape === 'map') return { rows: rowsOfMap(source) };
  const sizes = { sigma_inner: sigmaInner, sigma_outer: sigmaOuter, pole_angle_deg: poleAngleDeg };
  return { shape, ...sizes, ...(rotationDeg && { rotation_deg: rotationDeg }) };
}

function opticsAsSettings(process: Process): object {
  const { optics, corners } = process;
  if (optics.kind === 'tables') {
    const named = (focus: number): string => `set${focus + 1}`;
    return {
      field_nm: optics.fieldNm,
      corners: Object.fromEntries(corners.map(({ name, focus, dose }) => [name, { kernels: named(focus), dose }])),
      kernels: Object.fromEntries(optics.kernels.map((set, focus) => [named(focus), set])),
    };
  }
  const { wavelengthNm, numericalAperture, immersionIndex, source, ...lens } = optics.projector;
  const { polarisation, resistIndex, zernikes, focusOffsetNm } = lens;
  const { defocusNm, dosePercent } = recipeOf(process) ?? {};
  return {
    wavelength_nm: wavelengthNm,
    na: numericalAperture,
    immersion_index: immersionIndex,
    ...(polarisation && { polarisation }),
    ...(resistIndex && { resist_index: resistIndex }),
    ...(zernikes && { zernikes }),
    ...(focusOffsetNm && { focus_offset_nm: focusOffsetNm }),
    defocus_nm: defocusNm,
    dose_percent: dosePercent,
    source: sourceAsSettings(source),
  };
}

export function processAsSettings(process: Process): object {
  const { name, threshold, blurNm, biasNm, tone, absorberTransmission, calibration } = process;
  const { flare, resistTerms, assistRule: assist, limits } = process;
  return {
    format: 1,
    name,
    ...(calibration && { calibration }),
    ...(limits && { limits }),
    ...(threshold !== undefined && { threshold }),
    blur_nm: blurNm,
    bias_nm: biasNm ?? 0,
    ...(resistTerms && {
      resist_terms: resistTerms.map(({ of, level, blurNm: blur, weight }) => ({
        of,
        ...(level !== undefined && { level }),
        ...(blur > 0 && { blur_nm: blur }),
        weight,
      })),
    }),
    tone,
    absorber_transmission: absorberTransmission,
    ...(assist && {
      assist_features: { width_nm: assist.widthNm, space_nm: assist.spaceNm, min_space_nm: assist.minSpaceNm },
    }),
    ...(flare && { flare_percent: +(100 * flare).toFixed(9) }),
    ...opticsAsSettings(process),
  };
}
