import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { falseAlarmScores, heldOutOf } from '../../../../engine/detectors/learned/held-out.js';

test('spots within the spacing are one false alarm, and none beside a hotspot that outscores them', () => {
  const spots = [
    { x: 0, score: 0.3, isClean: true },
    { x: 50, score: 0.4, isClean: true },
    { x: 1000, score: 0.8, isClean: true },
    { x: 1050, score: 0.9, isClean: false },
    { x: 2000, score: 0.7, isClean: true },
  ].map((spot) => ({ ...spot, y: 0 }));
  assert.equal(
    falseAlarmScores(spots, 100, ({ isClean }) => isClean),
    [0.7, 0.4],
  );
});

test('the scans add up, unless what has no label is ignored', () => {
  const labels = { hotspots: [0.9], clean: [0.1] };
  const scans = [
    { alarms: [0.5], areaUm2: 10 },
    { alarms: [0.6, 0.2], areaUm2: 5 },
  ];
  assert.equal(heldOutOf({ isRestClean: true }, labels, scans), { ...labels, alarms: [0.5, 0.6, 0.2], areaUm2: 15 });
  assert.equal(heldOutOf({ isRestClean: false }, labels, scans), { ...labels, alarms: [], areaUm2: 0 });
});

test.run();
