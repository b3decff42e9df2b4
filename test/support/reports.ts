import type { LayerSummary, Marker, Report, Summary, WeakSpot } from '../../engine/report/report.js';

/** Cell names that break a careless writer. */
export const AWKWARD_NAMES = [
  `it's "quoted"`,
  'a.b:c;d,e',
  'back\\slash\\',
  '<a&amp;b>]]>',
  'Zelle_ü_セル_😀',
  ' padded ',
  '=1+1',
  '007',
  'two\nlines\r\t',
  '\x1b[2Jbell\x07\x7f\u009b\u202e',
];

export const sampleMarker = (changes: Partial<Marker> = {}): Marker => ({
  x_um: 3.2,
  y_um: -7.9,
  box_um: [3.1, -8, 3.3, -7.8],
  layer: '11/0',
  kind: 'bridge',
  severity: 'error',
  score: 1.35,
  detector: 'physics',
  class: 'c41f09',
  waived: false,
  tags: [],
  printed_nm: 31,
  drawn_nm: 65,
  limit_nm: 42,
  corner: 'defocus, dose +3 %',
  cell: 'NAND2',
  instance_path: ['TOP', 'ALU', 'NAND2'],
  cell_x_um: 0.25,
  cell_y_um: -0.5,
  ...changes,
});

export const MEASURES = {
  epe_nm: -12.1,
  pv_band_nm: 9.3,
  nils: 1.42,
  meef: 3.5,
  dof_nm: null,
  exposure_latitude_percent: 11.5,
};

export const sampleWeakSpot = (changes: Partial<WeakSpot> = {}): WeakSpot => ({
  ...sampleMarker({ x_um: 20, box_um: [19.9, -8, 20.1, -7.8], score: 0.7, printed_nm: 55, class: 'weak01' }),
  ...MEASURES,
  severity: 'info',
  widening: 1.8,
  count: 12,
  ...changes,
});

export const COMMON_WINDOW = { widening: 1.8, dose_percent: [-12.5, 9.1], defocus_nm: 230 } as const;

/** The changes that make a marker of a detector that measures nothing. */
export const UNMEASURED = { printed_nm: undefined, drawn_nm: undefined, limit_nm: undefined, corner: undefined };

export const sampleLayer = (changes: Partial<LayerSummary> = {}): LayerSummary => ({
  layer: '11/0',
  detector: 'physics',
  shapes: 1200,
  pitch_nm: 130,
  process: {
    name: 'arf-immersion',
    chosen_by: 'pitch',
    generic: true,
    description: '193 nm, NA 1.35, annular source',
    threshold: 0.3,
    sha256: null,
  },
  area_checked_um2: 1225,
  windows: 80,
  distinct_windows: 64,
  margins: [],
  ...changes,
});

export const sampleReport = (markers: Marker[], changes: Partial<Summary> = {}): Report => ({
  format: 1,
  markers,
  summary: {
    engine_version: '0.1.0',
    layout: 'chip.oas',
    layout_sha256: 'ab'.repeat(32),
    dbu_um: 0.001,
    cell: 'TOP',
    region_um: null,
    area_checked_um2: 1225,
    layers: [sampleLayer()],
    deck_sha256: null,
    model_sha256: null,
    patterns_sha256: null,
    waivers_sha256: null,
    errors: markers.filter(({ severity, waived }) => severity === 'error' && !waived).length,
    warnings: markers.filter(({ severity, waived }) => severity === 'warning' && !waived).length,
    classes: new Set(markers.map((marker) => marker.class)).size,
    notes: [],
    ...changes,
  },
});
