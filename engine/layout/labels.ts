import type { Layout } from './layout.js';

const labelLayouts = new WeakMap<Layout, Layout>();

/** The layout with its labels in place of its shapes, so that all that finds shapes finds labels. */
export function labelsAsShapes(layout: Layout): Layout {
  const labels = labelLayouts.get(layout) ?? { ...layout, layers: layout.labels };
  labelLayouts.set(layout, labels);
  return labels;
}
