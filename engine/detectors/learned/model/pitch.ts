/** Two steps of the ladder that pitches are rounded to. Layouts of one process differ by less. */
const MAX_RATIO = 1.3;

export function arePitchesAlike(a: number, b: number): boolean {
  return Math.max(a / b, b / a) <= MAX_RATIO;
}
