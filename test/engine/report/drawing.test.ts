import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { encodeLayout } from '../../../engine/layout/write-layout.js';
import { reportAsDrawing } from '../../../engine/report/drawing.js';
import type { Report } from '../../../engine/report/report.js';
import { needs } from '../../support/needs.js';
import { klayout } from '../../support/programs.js';
import { sampleLayer, sampleMarker, sampleReport } from '../../support/reports.js';
import { scratchFolder } from '../../support/scratch.js';

for (const format of ['GDS2', 'OASIS'] as const) {
  const loaded = (report: Report) => {
    const path = join(scratchFolder(), 'markers');
    writeFileSync(path, encodeLayout(format, reportAsDrawing(report)));
    return JSON.parse(klayout('read_marker_shapes.py', { path }));
  };
  const named = (name: string) => (format === 'OASIS' ? name : '');

  needs(test, 'klayout')(`KLayout finds each ${format} marker on its documented layer`, () => {
    const markers = [
      sampleMarker({ layer: '13/0', kind: 'pinch', severity: 'warning' }),
      sampleMarker(),
      sampleMarker({ x_um: 1, y_um: 1, box_um: [1, 1, 1, 1] }),
      sampleMarker({ kind: 'notch', waived: true }),
    ];
    const layers = [sampleLayer(), sampleLayer({ layer: '13/0' })];
    const box = [12400, -32000, 13200, -31200];
    const text = (kind: string) => [12800, -31600, `${kind} c41f09`];
    assert.equal(loaded(sampleReport(markers, { layers, dbu_um: 0.00025, cell: 'odd\x01 ü' })), {
      dbu_um: 0.00025,
      cell: 'HOTSPOTS',
      layers: {
        '1000/2': { name: named('other_waived_11_0'), boxes: [box], texts: [text('notch')] },
        '1002/0': {
          name: named('bridge_error_11_0'),
          boxes: [[4000, 4000, 4001, 4001], box],
          texts: [[4000, 4000, 'bridge c41f09'], text('bridge')],
        },
        '1011/1': { name: named('pinch_warning_13_0'), boxes: [box], texts: [text('pinch')] },
      },
    });
  });

  needs(test, 'klayout')(`a clean report is an empty ${format} cell`, () => {
    assert.equal(loaded(sampleReport([])), { dbu_um: 0.001, cell: 'HOTSPOTS', layers: {} });
  });
}

test.run();
