/** A place that is known to fail, or known to print well. Lengths are micrometres in the checked cell. */
export interface Label {
  readonly x_um: number;
  readonly y_um: number;
  /** Both are 0 for a point. A hotspot lies somewhere in its box; a clean box is clean throughout. */
  readonly w_um: number;
  readonly h_um: number;
  readonly isHotspot: boolean;
  /** For messages, as `known.csv, line 4`. */
  readonly origin?: string;
}
