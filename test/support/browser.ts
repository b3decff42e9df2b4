// Debian's Chromium, offline, on a report's page.
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { chromium } from 'playwright-core';
import { writeWhole } from '../../engine/base/io/output-files.js';
import { Random } from '../../engine/base/random.js';
import { inReportOrder } from '../../engine/report/classes.js';
import { reportAsHtml } from '../../engine/report/html.js';
import { sampleMarker, sampleReport } from './reports.js';
import { scratchFolder } from './scratch.js';

/** `troubles` gathers script errors, dialogs, and requests for anything but a file. */
export async function openPage() {
  const executablePath = execFileSync('sh', ['-c', 'command -v chromium'], { encoding: 'utf8' }).trim();
  const browser = await chromium.launch({ executablePath });
  const page = await browser.newPage({ offline: true, viewport: { width: 1440, height: 860 } });
  const troubles: string[] = [];
  page.on('pageerror', (error) => troubles.push(error.message));
  page.on('console', (message) => troubles.push(message.text()));
  page.on('dialog', (dialog) => (troubles.push(dialog.message()), dialog.dismiss()));
  page.on('request', (request) => request.url().startsWith('file:') || troubles.push(request.url()));
  return { page, troubles, close: () => browser.close() };
}

export async function pageOf(report) {
  const path = join(scratchFolder(), 'report.html');
  await writeWhole([{ path, content: reportAsHtml(report) }]);
  return path;
}

/** The hardest case: each marker is a class of its own, in a cell of its own. */
export function largePage(count: number) {
  const random = new Random(1);
  const some = (most: number) => +(most * random.next()).toFixed(4);
  const hex = () =>
    random
      .below(2 ** 20)
      .toString(16)
      .padStart(5, '0');
  const markers = Array.from({ length: count }, (_, i) => {
    const cell = `cell_${hex()}`;
    const score = 0.85 + some(0.3);
    const place = {
      x_um: some(5000),
      y_um: some(5000),
      cell_x_um: some(9),
      cell_y_um: some(9),
      printed_nm: +some(60).toFixed(1),
    };
    const owner = { cell, instance_path: ['TOP', `block_${i % 10}`, `part_${hex()}`, cell] };
    return sampleMarker({ ...place, ...owner, score, severity: score < 1 ? 'warning' : 'error', class: hex() + hex() });
  });
  return pageOf(sampleReport(inReportOrder(markers)));
}
