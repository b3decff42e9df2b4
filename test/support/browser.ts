// Debian's Chromium, offline, on a report's page.
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { chromium, type Page } from 'playwright-core';
import * as assert from 'uvu/assert';
import { writeWhole } from '../../engine/base/io/output-files.js';
import { Random } from '../../engine/base/random.js';
import { inReportOrder } from '../../engine/report/classes.js';
import { reportAsHtml } from '../../engine/report/html.js';
import { needs } from './needs.js';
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

/** Registers tests that share one browser. */
export function browserTests(test) {
  let browser: Awaited<ReturnType<typeof openPage>>;
  test.after(async () => void (await browser?.close()));
  return {
    inChromium: (name: string, body: (page: Page) => Promise<void>) =>
      needs(test, 'chromium')(name, async () => {
        browser ??= await openPage();
        await body(browser.page);
        assert.equal(browser.troubles.splice(0), []);
      }),
    async open(path: string, hash = '') {
      await browser.page.goto('about:blank');
      await browser.page.goto(`file://${path}${hash}`);
      await browser.page.locator('#shown', { hasText: 'marker' }).waitFor();
    },
    text: (selector: string) => browser.page.locator(selector).first().innerText(),
  };
}

export async function pageOf(report, explanations?, options?) {
  const path = join(scratchFolder(), 'report.html');
  await writeWhole([{ path, content: reportAsHtml(report, explanations, options) }]);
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
