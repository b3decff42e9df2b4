import { growBox } from '../../base/geometry/box.js';
import {
  prepareSimulator,
  refuseUnprintable,
  simulationRecordOf,
  Simulator,
  type SimulatorSetup,
} from '../../litho/index.js';
import type { Detector } from '../detector.js';

/** Corrects the mask, images it at the corners of the process window, and measures what prints. */
export const physics: Detector<SimulatorSetup> = {
  name: 'physics',
  summary: 'Lithography simulation at the focus and dose corners. Needs no labels.',
  simulates: true,

  prepare(layer) {
    const { setup, plan } = prepareSimulator(layer);
    refuseUnprintable(layer, setup.lithography);
    const otherMasks = layer.memoryCore && [layer.memoryCore.marker];
    return { setup, plan, otherMasks, process: setup.lithography.record, simulation: simulationRecordOf(layer) };
  },

  open(setup, plan) {
    const simulator = new Simulator(setup);
    const { printer } = simulator;
    const area = growBox(printer.core, plan.linkDbu / 2 / printer.pixelDbu);
    return {
      inspect: (outlines, interest, others) =>
        simulator.measure(simulator.printOf(printer.printCorrected(outlines), others.at(0)), area, interest),
    };
  },
};
