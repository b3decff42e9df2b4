export { allocate, ROW_BYTES } from './grid';
export { addKernelIntensity, prepareFft, transformImage } from './fft';
export { addKernelGradient, finishGradient } from './adjoint';
export { addProduct, clipImage, keepWhereClipped, lengthImage, spreadAlong } from './pointwise';
export { addRings, integrateEdges } from './raster';
export { findPeaks, sampleImage, samplePoints } from './sample';
export { blurImage, dropSafeSaddles, findSaddles, findThinCrests, setSafeSizes } from './saddles';
export { distanceToPrint, printedLength, printsOver, setCutLine } from './cut-line';
export { cityBlocks, dotProducts, gaussiansOfProducts } from './pairs';
