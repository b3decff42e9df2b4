// The rules between layers in the open PDKs, by the names and layer numbers of technologies.ts. Lengths are nanometres.
// A device marker with no rule of its own is kept away from by one grid step, so that its device keeps its size.
import type { Distance, FixRules, ViaRule } from './fix-rules.js';

export interface MappedFixRules extends FixRules {
  /** Where the layer may need more than its map's minimum rules, which hold for the finest case. */
  readonly widthNm?: number;
  readonly spaceNm?: number;
  /** Rules that replace the others if the cell has shapes on `layer`. */
  readonly beside?: { readonly layer: string; readonly rules: MappedFixRules };
  /** Its rules to wells and implants depend on the device, and are not listed. */
  readonly isActive?: boolean;
  /** Why no edge of it may move. */
  readonly refusal?: string;
}

export interface TechnologyFixRules {
  /** For every layer. */
  readonly common: FixRules;
  readonly layers: Readonly<Partial<Record<string, MappedFixRules>>>;
}

const via = (layer: string, enclosureNm: number, oppositeEnclosureNm?: number, spaceNm?: number): ViaRule => ({
  layer,
  enclosureNm,
  oppositeEnclosureNm,
  spaceNm,
});
const from = (layer: string, distanceNm: number): Distance => ({ layer, distanceNm });

// google/skywater-pdk, docs/rules: periphery/periphery.csv (the aluminium flow), gds_layers.csv, and
// assumptions/07-other.csv for the size of huge metal.
function sky130Metal(number: number, rules: FixRules, hugeSpaceNm?: number): MappedFixRules {
  return {
    pins: [`${number}/16`, `${number}/5`],
    unrelated: [`${number}/10`],
    wideSpaces: hugeSpaceNm ? [{ widthNm: 3000, spaceNm: hugeSpaceNm }] : [],
    ...rules,
  };
}

const SKY130: TechnologyFixRules = {
  // x.1b; the memory core and the finger capacitor.
  common: { gridNm: 5, keepAway: [from('81/2', 5), from('82/64', 5)] },
  layers: {
    // licon.5a, 5c and 14; poly.7 and 4; difftap.7.
    '65/20': {
      isActive: true,
      vias: [via('66/44', 40, 60, 190)],
      gates: [{ layer: '66/20', extensionNm: 250, spaceNm: 75 }],
      pins: ['65/16'],
      keepAway: [from('65/44', 130), from('66/13', 480)],
    },
    // licon.8, 8a and 11; poly.8, 4, 5 and 9; rpm.7.
    '66/20': {
      vias: [via('66/44', 50, 80, 55)],
      gates: [
        { layer: '65/20', extensionNm: 130, spaceNm: 75 },
        { layer: '65/44', extensionNm: 130, spaceNm: 55 },
      ],
      pins: ['66/16', '66/5'],
      keepAway: [from('66/13', 480), from('86/20', 200), from('79/20', 200)],
    },
    // li.5 and 6; ct.4.
    '67/20': sky130Metal(67, { vias: [via('66/44', 0, 80), via('67/44', 0)], minAreaNm2: 56_100 }),
    // m1.3b to 7; via.4a and 5a.
    '68/20': sky130Metal(
      68,
      { vias: [via('67/44', 30, 60), via('68/44', 55, 85)], minAreaNm2: 83_000, minHoleAreaNm2: 140_000 },
      280,
    ),
    // m2.3b to 7; via2.4 and 5.
    '69/20': sky130Metal(
      69,
      { vias: [via('68/44', 55, 85), via('69/44', 40, 85)], minAreaNm2: 67_600, minHoleAreaNm2: 140_000 },
      280,
    ),
    // m3.3d, 4, 6 and 7; via3.4 and 5; capm.2b.
    '70/20': sky130Metal(
      70,
      {
        vias: [via('69/44', 65), via('70/44', 60, 90)],
        minAreaNm2: 240_000,
        minHoleAreaNm2: 200_000,
        keepAway: [from('89/44', 140 + 1200)],
      },
      400,
    ),
    // m4.3, 4a, 5b and 7; via4.4; cap2m.2b.
    '71/20': sky130Metal(
      71,
      {
        vias: [via('70/44', 65), via('71/44', 190)],
        minAreaNm2: 240_000,
        minHoleAreaNm2: 200_000,
        keepAway: [from('97/44', 140 + 1200)],
      },
      400,
    ),
  },
};

// The design manual in google/gf180mcu-pdk, docs/physical_verification/design_manual/tables_clear. A metal has CO.6,
// Vn.3 and 4, Mn.2b and 3, and DM.3. The upper ones may be a capacitor's plate or a pad: MIMTM.1 and 3, PAD.4.
function gf180Metal(number: number, level: number, vias: readonly ViaRule[]): MappedFixRules {
  return {
    vias,
    pins: [`${number}/10`],
    unrelated: [`${number}/5`],
    keepAway: [
      from(`${number}/4`, 2000),
      from(`110/${10 + level}`, 5),
      ...(level > 1 ? [from('75/0', 600 + 1200), from('37/0', 2000)] : []),
    ],
    minAreaNm2: 144_400,
    wideSpaces: [{ widthNm: 10_000, spaceNm: 300 }],
  };
}

const GF180: TechnologyFixRules = {
  common: { gridNm: 5, keepAway: [from('108/5', 5)] },
  layers: {
    // CO.4 and 8; DF.6, 9 and 10; PL.5. Under Dualgate, also DF.1a and 3a.
    '22/0': {
      isActive: true,
      vias: [via('33/0', 70, undefined, 170)],
      gates: [{ layer: '30/0', extensionNm: 240, spaceNm: 100 }],
      minAreaNm2: 202_500,
      minHoleAreaNm2: 260_000,
      beside: {
        layer: '55/0',
        rules: { widthNm: 300, spaceNm: 360, gates: [{ layer: '30/0', extensionNm: 400, spaceNm: 300 }] },
      },
    },
    // CO.3 and 7; PL.4 and 5; DV.8; SB.5a; DPF.5. Under Dualgate, also PL.1.
    '30/0': {
      vias: [via('33/0', 70, undefined, 150)],
      gates: [{ layer: '22/0', extensionNm: 220, spaceNm: 100 }],
      pins: ['30/10'],
      wells: [from('55/0', 400)],
      keepAway: [from('49/0', 300), from('110/5', 5), from('80/5', 5), from('30/4', 5000)],
      beside: { layer: '55/0', rules: { widthNm: 200, gates: [{ layer: '22/0', extensionNm: 220, spaceNm: 300 }] } },
    },
    '34/0': gf180Metal(34, 1, [via('33/0', 5, 60), via('35/0', 0, 60)]),
    '36/0': gf180Metal(36, 2, [via('35/0', 10, 60), via('38/0', 10, 60)]),
    '42/0': gf180Metal(42, 3, [via('38/0', 10, 60), via('40/0', 10, 60)]),
    '46/0': gf180Metal(46, 4, [via('40/0', 10, 60), via('41/0', 10, 60)]),
    // It is the top metal of the usual stack: MT.1, 2 and 4.
    '81/0': {
      ...gf180Metal(81, 5, [via('41/0', 10, 60), via('82/0', 10, 60)]),
      widthNm: 440,
      spaceNm: 460,
      minAreaNm2: 562_500,
      wideSpaces: [{ widthNm: 10_000, spaceNm: 600 }],
    },
  },
};

// The KLayout deck in IHP-GmbH/IHP-Open-PDK: sg13g2_tech_default.json, layers_def.drc and docs/extra_rules.md.
// A metal has the rules c to f of Mn, c and c1 of Vn, and MFil.c.
function ihpMetal(number: number, vias: readonly ViaRule[], ...keepAway: Distance[]): MappedFixRules {
  return {
    vias,
    pins: [`${number}/2`],
    unrelated: [`${number}/23`, `${number}/28`],
    keepAway: [from(`${number}/22`, 420), from(`${number}/29`, 5), ...keepAway],
    minAreaNm2: 144_000,
    wideSpaces: [
      { widthNm: 390, spaceNm: 240, runNm: 1000 },
      { widthNm: 10_000, spaceNm: 600 },
    ],
  };
}

const IHP: TechnologyFixRules = {
  // The memory core, and the bipolar transistor.
  common: { gridNm: 5, keepAway: [from('25/0', 5), from('26/0', 5)] },
  layers: {
    // Cnt.c and e; Act.c to e; Gat.d; AFil.c1.
    '1/0': {
      isActive: true,
      vias: [via('6/0', 70, undefined, 140)],
      gates: [{ layer: '5/0', extensionNm: 230, spaceNm: 70 }],
      pins: ['1/2'],
      keepAway: [from('1/22', 420)],
      minAreaNm2: 122_000,
      minHoleAreaNm2: 150_000,
    },
    // Cnt.d and f; Gat.c to e; Sal.d; Rsil.e; GFil.d.
    '5/0': {
      vias: [via('6/0', 70, undefined, 110)],
      gates: [{ layer: '1/0', extensionNm: 180, spaceNm: 70 }],
      pins: ['5/2'],
      unrelated: ['5/23', '5/28'],
      keepAway: [from('28/0', 200), from('128/0', 180), from('24/0', 180), from('5/22', 1100)],
      minAreaNm2: 90_000,
    },
    '8/0': {
      ...ihpMetal(8, [via('6/0', 0, 50), via('19/0', 10, 50)]),
      minAreaNm2: 90_000,
      wideSpaces: [
        { widthNm: 300, spaceNm: 220, runNm: 1000 },
        { widthNm: 10_000, spaceNm: 600 },
      ],
    },
    '10/0': ihpMetal(10, [via('19/0', 5, 50), via('29/0', 5, 50)]),
    '30/0': ihpMetal(30, [via('29/0', 5, 50), via('49/0', 5, 50)]),
    '50/0': ihpMetal(50, [via('49/0', 5, 50), via('66/0', 5, 50)]),
    // Also TV1.c and Mim.c.
    '67/0': ihpMetal(67, [via('66/0', 5, 50), via('125/0', 100)], from('36/0', 600)),
  },
};

// FreePDK45's rules, as in the KLayout deck freepdk45.lydrc of VLSIDA/OpenRAM, which has no minimum area. The grid is
// that of Nangate's technology LEF. A metal has METALn.3 to 9.
function freePdkMetal(level: number, below: string, above: string): MappedFixRules {
  const isThin = level <= 3;
  const spaces = [
    { widthNm: 90, spaceNm: 90, runNm: 300 },
    { widthNm: 270, spaceNm: 270, runNm: 900 },
    ...[500, 900, 1500].map((nm) => ({ widthNm: nm, spaceNm: nm })),
  ];
  return {
    vias: [below, above].map((layer) => via(layer, 0, isThin ? 35 : undefined)),
    wideSpaces: isThin ? spaces : spaces.slice(1, 4),
  };
}

const NANGATE45: TechnologyFixRules = {
  common: { gridNm: 5 },
  layers: {
    // CONTACT.4; POLY.4 and 5.
    '1/0': { isActive: true, vias: [via('10/0', 5)], gates: [{ layer: '9/0', extensionNm: 70, spaceNm: 50 }] },
    // CONTACT.5 and 6; POLY.3 and 5.
    '9/0': { vias: [via('10/0', 5, undefined, 35)], gates: [{ layer: '1/0', extensionNm: 55, spaceNm: 50 }] },
    '11/0': freePdkMetal(1, '10/0', '12/0'),
    '13/0': freePdkMetal(2, '12/0', '14/0'),
    '15/0': freePdkMetal(3, '14/0', '16/0'),
    '17/0': freePdkMetal(4, '16/0', '18/0'),
    '19/0': freePdkMetal(5, '18/0', '20/0'),
    '21/0': freePdkMetal(6, '20/0', '22/0'),
  },
};

// The ASAP7 design rule manual, as in the KLayout deck asap7.lydrc of The-OpenROAD-Project/OpenROAD-flow-scripts. The
// grid is that of its technology LEF. A metal has Mn.S.2 to 5 and Mn.A.1, and the rules EN and AUX of its two vias.
const ASAP7_LINE_END = { lengthNm: 36, toSideNm: 25, toEndNm: 31 };

function asap7Metal(number: number, below: string, above: string): MappedFixRules {
  return {
    vias: [{ ...via(below, 0, 5), isFlush: true }, via(above, 0, 5)],
    pins: [`${number}/251`],
    minAreaNm2: 504,
    lineEndSpace: ASAP7_LINE_END,
  };
}

const ON_TRACKS = { refusal: 'the wires of this layer lie on fixed tracks and may not bend, so route the net again' };

const ASAP7: TechnologyFixRules = {
  common: { gridNm: 1, keepAway: [from('99/0', 1)] },
  layers: {
    // ACTIVE.W.2; GATE.W.1 and S.1.
    '11/0': { refusal: 'active is drawn in whole fins, so redraw the transistor' },
    '7/0': { refusal: 'gates have one width and one pitch, so redraw the cell' },
    // LIG.A.1; V0.LIG.EN.4; LIG's spaces to GATE, LISD, SDT and GCUT.
    '16/0': {
      vias: [{ ...via('18/0', 0, 5), isFlush: true }],
      keepAway: [from('7/0 NOT 10/0', 17), from('17/0', 15), from('88/0', 14)],
      wells: [from('10/0', 5)],
      minAreaNm2: 324,
      lineEndSpace: ASAP7_LINE_END,
    },
    // LISD.A.1 and S.2 to 4; V0.LISD.EN.2; LIG.LISD.S.7. It lands on SDT and on active.
    '17/0': {
      vias: [via('18/0', 0, 3), via('88/0', 0), via('11/0', 0)],
      keepAway: [from('16/0', 15)],
      minAreaNm2: 648,
      lineEndSpace: { ...ASAP7_LINE_END, toEndNm: 27 },
    },
    '19/0': asap7Metal(19, '18/0', '21/0'),
    '20/0': asap7Metal(20, '21/0', '25/0'),
    '30/0': asap7Metal(30, '25/0', '35/0'),
    // Mn.AUX.3.
    '40/0': ON_TRACKS,
    '50/0': ON_TRACKS,
    '60/0': ON_TRACKS,
    '70/0': ON_TRACKS,
  },
};

export const TECHNOLOGY_FIX_RULES: Readonly<Record<string, TechnologyFixRules>> = {
  sky130: SKY130,
  gf180mcu: GF180,
  'ihp-sg13g2': IHP,
  nangate45: NANGATE45,
  asap7: ASAP7,
};
