import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { summaryText } from '../../../engine/report/summary-text.js';
import { wordMeasurement } from '../../../engine/report/wording.js';
import { AWKWARD_NAMES, sampleLayer, sampleMarker, sampleReport, UNMEASURED } from '../../support/reports.js';

test('each kind of measurement is put in words', () => {
  for (const [changes, words] of [
    [{}, 'space prints 31 nm, drawn 65, limit 42, at focus'],
    [{ printed_nm: 0 }, 'space closes, drawn 65 nm, limit 42, at focus'],
    [{ kind: 'pinch', printed_nm: 41.64 }, 'line prints 41.6 nm, drawn 65, limit 42, at focus'],
    [{ kind: 'pullback', drawn_nm: 0 }, 'line end falls 31 nm short, limit 42, at focus'],
    [{ kind: 'missing', printed_nm: 0 }, 'shape does not print, drawn 65 nm, limit 42, at focus'],
    [{ kind: 'extra', drawn_nm: 0 }, '31 nm prints where nothing is drawn, limit 42, at focus'],
    [{ kind: 'extra', printed_nm: 0 }, 'hole fills in, drawn 65 nm, limit 42, at focus'],
    [{ kind: 'learned', ...UNMEASURED }, 'score 1.35'],
  ] as const) {
    assert.is(wordMeasurement(sampleMarker({ corner: 'focus', ...changes })), words);
  }
});

test('the summary says what was checked and what is worst', () => {
  const markers = [sampleMarker(), sampleMarker({ x_um: 9 }), sampleMarker({ waived: true })];
  assert.fixture(
    summaryText(sampleReport(markers, { waived: 1, region_um: [-5, -8, 20, 20], notes: ['Layer 12/0 is empty.'] })),
    `Checked 1,225 µm² of chip.oas, cell TOP, region -5,-8,20,20 µm.
  Layer 11/0: pitch 130 nm, process arf-immersion (generic, not calibrated, chosen from the pitch)
A generic preset is a risk screen, not a foundry's sign-off model.

2 errors and 0 warnings in 1 class; 1 marker waived.

Worst classes (places in µm):
  error   11/0 bridge c41f09: 2 places, worst at (3.2, -7.9) in NAND2
          space prints 31 nm, drawn 65, limit 42, at defocus, dose +3 %

Note: Layer 12/0 is empty.
`,
  );
});

test('a clean result gives the smallest margin of each kind over the layers', () => {
  const layers = [
    sampleLayer({ margins: [sampleMarker({ score: 0.3 }), sampleMarker({ kind: 'pinch', score: 0.2, x_um: 1 })] }),
    sampleLayer({ layer: '13/0', margins: [sampleMarker({ score: 0.6, x_um: 2, printed_nm: 55 })] }),
  ];
  const text = summaryText(sampleReport([], { layers }));
  assert.match(text, 'No errors and no warnings.');
  assert.match(text, /bridge +13\/0 at \(2, -7.9\)\s+space prints 55 nm.*\s+pinch +11\/0 at \(1, -7.9\)/);
  assert.not.match(text, '(3.2,');
});

test('a site flagged on two layers counts once', () => {
  const sites = [3.2, 4, 5].map((x_um) => ({ x_um, y_um: -7.9, score: 0 }));
  const report = { ...sampleReport([sampleMarker(), sampleMarker({ layer: '13/0' })]), sites };
  assert.match(summaryText(report), '3 sites judged, 1 site flagged.');
});

test('a large result fits one screen, and keeps its notes', () => {
  const markers = Array.from({ length: 2000 }, (_, i) => sampleMarker({ class: `c${i}`, cell: 'N'.repeat(200) }));
  const layers = Array.from({ length: 12 }, (_, i) => sampleLayer({ layer: `${i}/0` }));
  const text = summaryText(sampleReport(markers, { layers, notes: [`${'word '.repeat(30)}end.`] }));
  const lines = text.trimEnd().split('\n');
  assert.ok(lines.length <= 25 && lines.every((line) => line.length <= 100), text);
  assert.match(text, /Worst \d of 2,000 classes[^]*word end\.\n$/);
});

test('many layers are grouped by their process, and each keeps its process window', () => {
  const window = { widening: 1.4, dose_percent: [-12.5, 100], defocus_nm: 230 } as const;
  const { process } = sampleLayer();
  const stack = [{ check: 'via', other_layer: '2/0', mask: '2/0', overlay_nm: 5, overlay_assumed: false }] as const;
  const layers = [
    sampleLayer({ layer: '1/0', name: 'poly', pitch_nm: 125, process_window: window }),
    sampleLayer({ layer: '2/0', process: { ...process, name: 'krf' }, process_window: { ...window, widening: 0.7 } }),
    sampleLayer({ layer: '3/0', simulation: { stack } as never }),
    sampleLayer({ layer: '4/0', pitch_nm: 140 }),
  ];
  const text = summaryText(sampleReport([], { layers }));
  assert.match(text, 'Layers 1/0 (poly), 3/0, 4/0: pitch 125 to 140 nm, process arf-immersion');
  assert.match(text, 'Layer 2/0: pitch 130 nm, process krf');
  assert.match(text, 'Between layers: vias of 2/0\n');
  assert.match(text, /1\/0 \(poly\) +1\.40 +-12\.5 to past \+100 % +±230 nm\n +2\/0 +0\.70 +some places fail\n/);
});

test('control characters in names do not reach the terminal', () => {
  for (const name of AWKWARD_NAMES) {
    const marker = sampleMarker({ cell: name, corner: name });
    const text = summaryText(sampleReport([marker], { cell: name, layout: name, notes: [name] }));
    assert.not.match(text.replaceAll('\n', ''), /[\p{Cc}\u202e]/u);
    assert.not.match(text, /^lines/m);
  }
});

test.run();
