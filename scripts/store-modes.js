// Works out the modes of the presets' optics, so that no scan has to.
import { modesToStore } from '../dist/engine/optics/imaging-model.js';
import { PRESET_NAMES } from '../dist/engine/optics/presets.js';
import { loadProcess } from '../dist/engine/optics/process-file.js';
import { storeModes } from '../dist/engine/optics/stored-modes.js';

const presets = await Promise.all(PRESET_NAMES.map((name) => loadProcess(name)));
storeModes(presets.flatMap(({ optics }) => modesToStore(optics)));
