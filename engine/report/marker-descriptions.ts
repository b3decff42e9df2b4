// What the kinds and tags of markers mean, in a sentence each.

export const KIND_NOTES = new Map([
  ['pinch', 'A line prints too narrow, or breaks.'],
  ['bridge', 'A space prints too narrow, or closes.'],
  ['pullback', 'A line end falls short of where it is drawn.'],
  ['missing', 'A via or a small island prints too small, or not at all.'],
  ['extra', 'Something prints where nothing is drawn, or a small hole fills in.'],
  ['pattern', 'The shapes match a known bad pattern.'],
  ['width', 'A shape is drawn narrower than the design rule.'],
  ['space', 'A space is drawn narrower than the design rule.'],
  ['crowding', 'Lines and corners lie unusually close together.'],
  ['learned', 'The shapes resemble the hotspots that the model was trained on.'],
]);

export const TAG_NOTES = new Map([
  ['cell-edge', 'The surroundings run off the checked cell, so its neighbours are unknown.'],
  ['by-waiver', 'A waiver file covers it.'],
  ['drc', 'A width or space rule is broken here too.'],
  ['weakest', 'This place passes. It is listed as one of the weakest.'],
]);
