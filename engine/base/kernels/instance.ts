import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';

let compiled: WebAssembly.Module | undefined;

/** The exports of `assembly/`, with a memory of their own that is released with them. */
export function instantiateKernels(): unknown {
  compiled ??= new WebAssembly.Module(readFileSync(createRequire(import.meta.url).resolve('#kernels.wasm')));
  return new WebAssembly.Instance(compiled).exports;
}
