// The links of a stack that one cell can be checked for, as the simulator and the report take them.
import { rounded } from '../../base/units.js';
import { maskName } from '../../layout/index.js';
import { codedNote, wordLayerName, type Note, type StackCheck } from '../../report/index.js';
import type { Check } from './check.js';
import type { Link } from './stack.js';

/** An overlay that nothing states is this share of the finer pitch: a tenth of the half pitch, about as in ASAP7. */
const ASSUMED_OVERLAY = 1 / 20;

export function stackCheckOf(
  link: Link,
  isPresent: (check: Check) => boolean,
  pitchOf: (check: Check) => number,
): StackCheck {
  const { check, own, other, cut, overlayNm } = link;
  // The colours together are drawn at half the pitch of each.
  const pitchNm = Math.min(pitchOf(own), pitchOf(other)) / (check === 'colour' ? 2 : 1);
  const landings = link.landings.filter(isPresent);
  const alternatives = landings.filter(({ layer }) => layer !== own.layer).map(({ mask }) => maskName(mask));
  const [gate, active] = [own, other].map(({ mask, statedMask = mask }) => maskName(statedMask));
  return {
    check,
    other_layer: other.layer,
    mask: maskName(other.mask),
    overlay_nm: overlayNm ?? rounded(ASSUMED_OVERLAY * pitchNm, 1),
    overlay_assumed: overlayNm === undefined,
    ...(alternatives.length > 0 && { alternatives }),
    ...(check === 'via' && { reports_strays: landings[0].layer === own.layer }),
    ...(landings.length < link.landings.length && { lacks_landing: true }),
    ...(check === 'gate' && { drawn: [cut === undefined ? gate : `${gate} NOT ${cut}`, active] as const }),
  };
}

/** `made` are the checks that run. */
export function notesOnStack(
  links: readonly Link[],
  made: readonly StackCheck[],
  isPresent: (check: Check) => boolean,
): Note[] {
  const assumed = made.filter(({ overlay_assumed }) => overlay_assumed).map(({ overlay_nm }) => overlay_nm);
  const range = [...new Set([Math.min(...assumed), Math.max(...assumed)])].join(' to ');
  const unlanded = links
    .filter(({ check, own, other }) => check === 'via' && isPresent(other) && !isPresent(own))
    .map(({ own, other }) => `${wordLayerName(other)} on ${wordLayerName(own)}`);
  return [
    ...(assumed.length > 0
      ? [
          codedNote(
            'overlay-assumed',
            `The checks between layers assume an overlay of ${range} nm. A deck can state it.`,
          ),
        ]
      : []),
    ...(unlanded.length > 0
      ? [
          codedNote(
            'absent-landing-layer',
            `Vias were not checked against layers that have no shapes: ${unlanded.join(', ')}.`,
          ),
        ]
      : []),
  ];
}
