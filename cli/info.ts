import { layoutInfo, readLayout } from '../engine/layout/index.js';
import { defineCommand, EXIT } from './command.js';
import { CELL, JSON_OUTPUT, LAYOUT } from './flags.js';
import { printJson, printLines, tell } from './terminal.js';

export const info = defineCommand({
  usage: 'info <layout>',
  summary: "List a layout's top cells and layers",
  flags: (parser) =>
    parser
      .positional('layout', LAYOUT)
      .options({ cell: CELL, json: JSON_OUTPUT })
      .example('$0 info chip.oas --cell CORE', ''),

  async run(flags) {
    const layout = await readLayout(flags.layout);
    const facts = layoutInfo(layout, flags.cell);
    for (const warning of layout.warnings) tell(`Warning: ${warning}`);
    if (flags.json) {
      printJson(facts);
      return EXIT.clean;
    }
    const row = (layer: string, shapes: string, area: string, box: string): string =>
      `${layer.padEnd(10)} ${shapes.padStart(12)} ${area.padStart(16)}   ${box}`;
    printLines([
      `${facts.format}, database unit ${facts.dbu_um} µm. Top cells: ${facts.top_cells.join(', ') || 'none'}`,
      row('Layer', 'Shapes', 'Area, µm²', 'Left,bottom,right,top, µm'),
      ...facts.layers.map(({ layer, polygons, area_um2, bbox_um }) =>
        row(layer, polygons.toLocaleString('en-US'), area_um2.toFixed(4), bbox_um.join(',')),
      ),
    ]);
    return EXIT.clean;
  },
});
