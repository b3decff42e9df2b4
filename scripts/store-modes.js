// Works out the modes of the presets' optics, so that no scan has to.
import { modesToStore } from '../dist/engine/litho/optics/imaging-model.js';
import { PRESET_NAMES } from '../dist/engine/litho/process/presets.js';
import { loadProcess } from '../dist/engine/litho/process/process-file.js';
import { storeModes } from '../dist/engine/litho/optics/stored-modes.js';

const presets = await Promise.all(PRESET_NAMES.map((name) => loadProcess(name)));
storeModes(presets.flatMap(({ optics }) => modesToStore(optics)));
