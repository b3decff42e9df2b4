"""Tools > Hotspots > Settings."""
from __future__ import annotations

import os

import pya

from .form import MODEL_FILES, Form, full_path, text_of
from .problem import Problem
from .qt import plain_label, read
from .settings import Settings, parse_layers, parse_recall

SETTINGS = "hotspots_settings"
_AUTOMATIC = "Automatic"
_YAML = "YAML files (*.yaml *.yml);;All files (*)"


class SettingsDialog(Form):
    def __init__(self, presets: list[str]) -> None:
        super().__init__(SETTINGS, "Hotspot Settings")
        self._presets = presets
        settings = Settings.load()

        self._layers = self.line(settings.layers, _AUTOMATIC)
        self.add_row("layers", "Layers", self._layers,
                     "Such as 68/20, 69/20. Automatic: those of the deck, the model or a known technology, "
                     "or else those selected in the layer panel.")
        self._process = pya.QComboBox(self.window)
        self._process.setEditable(True)
        self._process.addItems([_AUTOMATIC, *presets])
        self._process.setEditText(settings.process or _AUTOMATIC)
        self.add_row("process", "Process", self._process,
                     "For the simulator: a preset or a process file. "
                     "Automatic: the deck's, or else the preset for each layer's pitch.",
                     lambda: self.browse("Process File", read(self._process.lineEdit), _YAML))
        self._deck = self.line(settings.deck, "None")
        self.add_row("deck", "Deck", self._deck, "A YAML file of layers and their rules, as for engine batch --deck.",
                     lambda: self.browse("Deck File", self._deck, _YAML))
        self._model = self.line(settings.model, "None")
        self.add_row("model", "Model", self._model,
                     "A trained .hsmodel. It runs instead of the simulator. Clear it to simulate again.",
                     lambda: self.browse("Model File", self._model, MODEL_FILES))
        self._recall = self.line(settings.recall, "As trained")
        self.add_row("recall", "Recall", self._recall,
                     "The share of hotspots that the model should find, such as 0.98. "
                     "A higher one brings more false alarms.")
        self._detector = plain_label(self.window)
        self._detector.setObjectName("detector")
        self._detector.setWordWrap(True)
        self._detector.setStyleSheet("font-weight: bold")
        self.column.addWidget(self._detector)
        for line in (self._deck, self._model):
            line.setClearButtonEnabled(True)
            line.textChanged = lambda: self._show_detector()
        self._show_detector()
        self.finish("OK", self._save)

    def _show_detector(self) -> None:
        has_model = bool(text_of(self._model))
        self._recall.setEnabled(has_model)
        if not text_of(self._deck):
            what = "the model instead of the simulator" if has_model else "the simulator"
        elif has_model:
            what = "the model instead of the simulator, unless the deck combines the two"
        else:
            what = "the simulator, unless the deck names other detectors"
        self._detector.setText(f"Scans run {what}.")

    def _save(self) -> None:
        layers = ", ".join(parse_layers(text_of(self._layers)))
        process = read(self._process.currentText).strip()
        if process not in self._presets:
            process = _file("" if process == _AUTOMATIC else process, "is neither a preset nor a file")
        deck, model = (_file(text_of(line), "is not a file") for line in (self._deck, self._model))
        recall = parse_recall(text_of(self._recall)) if model else None
        Settings(layers, process, deck, model, "" if recall is None else f"{recall:g}").save()


def _file(text: str, complaint: str) -> str:
    if text and not os.path.isfile(full_path(text)):
        raise Problem(f'"{text}" {complaint}.')
    return text and full_path(text)
