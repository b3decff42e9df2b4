// What the code outside the engine needs of base/. Inside the engine, its modules are imported one by one.
export { groupBy } from './collections.js';
export type { Point } from './geometry/box.js';
export { compose, IDENTITY, orientation, transformPoint, type Transform } from './geometry/transform.js';
export { fileError, InputError } from './io/input-error.js';
export { batched, checkWritable, writeWhole, type OutputFile } from './io/output-files.js';
export { checkYamlName } from './io/yaml-list.js';
export { Recent } from './recent.js';
export { excerpt, printable, quoteName, shortList } from './text.js';
export type { BoxUm, Site } from './units.js';
export { ENGINE_VERSION } from './version.js';
