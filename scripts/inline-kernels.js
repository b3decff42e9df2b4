// An AssemblyScript transform. V8 inlines no WebAssembly calls, and ESLint and Prettier cannot parse `@inline`,
// so the small functions are inlined here, by size.
import { Transform } from 'assemblyscript/transform';

const LARGEST_INLINED_NODES = 400;

export default class InlineKernels extends Transform {
  afterCompile(module) {
    this.binaryen.setAlwaysInlineMaxSize(LARGEST_INLINED_NODES);
    module.runPasses(['inlining-optimizing']);
  }
}
