// Shorts and opens, at any angle. A cut across a drawn space that prints from end to end is a short, and a cut across a
// shape that prints nowhere is an open. Cuts start from every stretch of the outline, and in a fan from every corner.
import { growBox, holdsPoint, type Box, type Point } from '../../base/geometry/box.js';
import type { Ray } from '../optics/imager.js';
import type { Corner } from '../process/process.js';
import { pointOn, type Cut, type Pocket } from './drawn-outline.js';
import { MATERIAL, SPACE } from './gauge.js';
import { isStraightChannel } from './gauges.js';
import { isSmallRing } from './island-gauges.js';
import { sizeReading, worstCorners, type Print, type Reading } from './reading.js';

// Lengths are pixels. A short or an open that is narrow enough to lie between two cuts has a saddle.
const CUT_SPACING = 0.7;
const FAN_STEP = Math.PI / 8;
const AROUND = [-0.9, -0.6, -0.3, 0, 0.3, 0.6, 0.9];
const SAMPLE_STEP = 0.25;
/** The step inside a pocket, where all that is left may be a speck. */
const FINE_STEP = 0.1;
/** Only a shape that every window sees whole can be said to be missing. */
const MAX_MISSING_SHAPE = 16;

const SIDES = [MATERIAL, SPACE];

type RayVisitor = (edge: number, ray: Ray, side: number) => void;

export class Connectivity {
  private readonly vanished = new Map<string, boolean>();
  private readonly remnants = new Map<Corner, Map<number, Cut[]>>();

  constructor(private readonly print: Print) {}

  /** The cuts with their middle in an area that may be shorts or opens, shortest first. */
  candidateCutsIn(area: Box): Cut[] {
    const { outline, fragments, rules } = this.print;
    const { ends, ringStarts } = outline;
    const { left, bottom, right, top } = growBox(area, rules.reach / 2);
    const areFragments = ends === fragments.chords;
    const candidates: Cut[] = [];
    const cast: RayVisitor = (edge, ray, side) => {
      const cut = outline.cutFrom(edge, ray, side, rules.reach);
      const middle = cut && pointOn(cut, cut.length / 2);
      if (middle && holdsPoint(area, middle) && this.misprintsAt(middle.x, middle.y, side)) candidates.push(cut);
    };
    const castIfMisprinted: RayVisitor = (edge, ray, side) =>
      void (this.misprintsAt(ray.x, ray.y, side) && cast(edge, ray, side));

    for (let ring = 0; ring + 1 < ringStarts.length; ring++) {
      const end = ringStarts[ring + 1];
      for (let edge = ringStarts[ring], before = end - 1; edge < end; before = edge++) {
        const at = 4 * edge;
        if ((ends[at] < left && ends[at + 2] < left) || (ends[at] > right && ends[at + 2] > right)) continue;
        if ((ends[at + 1] < bottom && ends[at + 3] < bottom) || (ends[at + 1] > top && ends[at + 3] > top)) continue;
        if (!areFragments || this.mayCross(edge, MATERIAL) || this.mayCross(edge, SPACE))
          this.raysAlong(edge, CUT_SPACING, castIfMisprinted);
        if (!areFragments || fragments.startsSide[edge]) this.fanBetween(before, edge, cast);
      }
    }
    return candidates.sort((a, b) => a.length - b.length);
  }

  /** The cuts in every direction through the misprinted points around `middle`, shortest first. */
  candidateCutsAround(middle: Point): Cut[] {
    const { outline, rules } = this.print;
    const candidates: Cut[] = [];
    for (const [x, y] of AROUND.flatMap((dx) => AROUND.map((dy) => [middle.x + dx, middle.y + dy]))) {
      const side = outline.sideAt({ x, y });
      if (!this.misprintsAt(x, y, side)) continue;
      for (let angle = 0; angle < Math.PI; angle += FAN_STEP) {
        const cut = outline.cutThrough({ x, y, dx: Math.cos(angle), dy: Math.sin(angle) }, side, rules.reach);
        if (cut) candidates.push(cut);
      }
    }
    return candidates.sort((a, b) => a.length - b.length);
  }

  /** The worst reading of a cut that is a short or an open at some process corner, or else nothing. */
  read(cut: Cut): Reading | undefined {
    const { exposure, outline, rules } = this.print;
    const { dx, dy, side, length } = cut;
    const ring = outline.ringOf(cut.from);
    let worst: Reading | undefined;
    // Not only the worst corners: a pocket that they fill may be cut off at another.
    for (const corner of exposure.corners) {
      const lack = this.shortfallAlong(cut, corner, SAMPLE_STEP);
      if (lack <= 0) continue;
      const hasVanished = this.hasVanished(ring, side, corner);
      // A notch that fills, or a stub that is lost, changes no connection unless a part of it is cut off.
      const pocket = hasVanished ? undefined : outline.pocketOf(cut, rules.maxNotchOutline);
      if (pocket && !this.holdsRemnant(pocket, side, corner)) continue;
      const kind = side === MATERIAL ? (hasVanished ? 'missing' : 'pinch') : hasVanished ? 'extra' : 'bridge';
      const gauge = { kind, ...pointOn(cut, length / 2), dx, dy, drawn: length, breadth: 0, ring } as const;
      const reading = sizeReading(this.print, gauge, side, corner, -lack);
      if (!worst || reading.score > worst.score) worst = reading;
    }
    return worst;
  }

  /** Whether a ring is a small shape of which nothing prints (MATERIAL), or a small hole that fills up (SPACE). */
  hasVanished(ring: number, side: number, corner: Corner): boolean {
    const { outline, fragments } = this.print;
    const key = `${ring} ${side} ${corner.focus} ${corner.dose}`;
    const vanished =
      this.vanished.get(key) ??
      (isSmallRing(fragments, ring, MAX_MISSING_SHAPE) &&
        outline.sideInside(ring) === side &&
        !this.holdsRemnant(outline.pocketOfRing(ring), side, corner));
    this.vanished.set(key, vanished);
    return vanished;
  }

  /** Whether any part of the shape or space that is drawn in a pocket prints as drawn. */
  private holdsRemnant(pocket: Pocket, side: number, corner: Corner): boolean {
    const { outline } = this.print;
    const isWhole = pocket.length === outline.pocketOfRing(pocket.ring).length;
    const isInside = (cut: Cut): boolean =>
      cut.length < pocket.length / 2 && (isWhole || outline.encloses(pocket, cut));
    return outline.edgesOf(pocket).some((edge) => this.remnantsFrom(edge, side, corner).some(isInside));
  }

  /** The cuts from an edge that print as drawn somewhere. Cached, as a ragged edge lies in many pockets. */
  private remnantsFrom(edge: number, side: number, corner: Corner): Cut[] {
    const { outline, rules } = this.print;
    const known = this.remnants.get(corner) ?? new Map<number, Cut[]>();
    const key = side * (edge + 1);
    const kept = known.get(key);
    if (kept) return kept;
    const cuts: Cut[] = [];
    this.raysAlong(edge, FINE_STEP, (_, ray, raySide) => {
      const cut = raySide === side && outline.cutFrom(edge, ray, side, 4 * rules.reach);
      if (cut && this.shortfallAlong(cut, corner, FINE_STEP) <= 0) cuts.push(cut);
    });
    this.remnants.set(corner, known.set(key, cuts));
    return cuts;
  }

  /** The least intensity that a cut lacks to print as drawn. Zero or less as soon as any point prints so. */
  private shortfallAlong({ x, y, dx, dy, length, side }: Cut, corner: Corner, step: number): number {
    const { exposure } = this.print;
    const shortfallAt = (distance: number): number =>
      side * exposure.excess(corner, x + distance * dx, y + distance * dy);
    const steps = Math.ceil(length / step);
    let least = shortfallAt(length / 2);
    for (let i = 0; i <= steps && least > 0; i++) least = Math.min(least, shortfallAt((length * i) / steps));
    return least;
  }

  private misprintsAt(x: number, y: number, side: number): boolean {
    const { exposure } = this.print;
    for (const corner of worstCorners(side, exposure)) if (side * exposure.excess(corner, x, y) > 0) return true;
    return false;
  }

  /** Whether the middle of a fragment's width or space misprints, in a place that no gauge has measured. */
  private mayCross(i: number, side: number): boolean {
    const { fragments, rules } = this.print;
    const across = side === MATERIAL ? fragments.acrossWidth : fragments.acrossSpace;
    const opposite = across[i];
    // Of two fragments that face each other, one is enough.
    if (opposite < 0 || (opposite < i && across[opposite] === i)) return false;
    if (isStraightChannel(fragments, i, opposite, rules)) return false;
    const half = side === MATERIAL ? -fragments.width[i] / 2 : fragments.space[i] / 2;
    return this.misprintsAt(fragments.x[i] + half * fragments.nx[i], fragments.y[i] + half * fragments.ny[i], side);
  }

  private raysAlong(edge: number, spacing: number, visit: RayVisitor): void {
    const { ends } = this.print.outline;
    const alongX = ends[4 * edge + 2] - ends[4 * edge];
    const alongY = ends[4 * edge + 3] - ends[4 * edge + 1];
    const length = Math.sqrt(alongX * alongX + alongY * alongY);
    const count = Math.ceil(length / spacing);
    for (let i = 0.5; i < count; i++) {
      const x = ends[4 * edge] + (alongX * i) / count;
      const y = ends[4 * edge + 1] + (alongY * i) / count;
      for (const side of SIDES)
        visit(edge, { x, y, dx: (side * alongY) / length, dy: (-side * alongX) / length }, side);
    }
  }

  /** The directions between two edges' normals, if the corner between them is printed over or lost. */
  private fanBetween(before: number, after: number, visit: RayVisitor): void {
    const { outline } = this.print;
    const [from, to] = [outline.normalOf(before), outline.normalOf(after)];
    const [sine, cosine] = [from.x * to.y - from.y * to.x, from.x * to.x + from.y * to.y];
    const side = sine > 0 ? SPACE : MATERIAL;
    const [x, y] = [outline.ends[4 * after], outline.ends[4 * after + 1]];
    if (cosine > Math.cos(FAN_STEP) || !this.misprintsAt(x, y, side)) return;
    const [first, turn] = [Math.atan2(side * from.y, side * from.x), Math.atan2(sine, cosine)];
    const steps = Math.ceil(Math.abs(turn) / FAN_STEP - 1e-6);
    for (let i = 0; i <= steps; i++) {
      const angle = first + (turn * i) / steps;
      visit(after, { x, y, dx: Math.cos(angle), dy: Math.sin(angle) }, side);
    }
  }
}
