"""Tools > Hotspots > Settings."""
from __future__ import annotations

import os
from typing import Any

import pya

from .dialogs import Dialog
from .problem import Problem
from .qt import plain_label, read
from .settings import Settings, parse_layers

_AUTOMATIC = "Automatic"
_YAML = "YAML files (*.yaml *.yml);;All files (*)"


class SettingsDialog(Dialog):
    def __init__(self, presets: list[str]) -> None:
        super().__init__("hotspots_settings", "Hotspot Settings")
        self._presets = presets
        self._chooser: Any = None
        self._rows = 0
        self._grid = pya.QGridLayout()
        self.column.addLayout(self._grid)
        settings = Settings.load()

        self._layers = self._line(settings.layers, _AUTOMATIC)
        self._add_row("Layers", self._layers,
                      "Such as 68/20, 69/20. Automatic: those of the deck or of a known technology, "
                      "or else those selected in the layer panel.")
        self._process = pya.QComboBox(self.window)
        self._process.setEditable(True)
        self._process.addItems([_AUTOMATIC, *presets])
        self._process.setEditText(settings.process or _AUTOMATIC)
        self._add_row("Process", self._process,
                      "A preset or a process file. Automatic: the deck's, or else the preset for each layer's pitch.",
                      read(self._process.lineEdit))
        self._deck = self._line(settings.deck, "None")
        self._add_row("Deck", self._deck, "A YAML file of layers and their rules, as for engine batch --deck.",
                      self._deck)

        self._mistake = plain_label(self.window)
        self._mistake.setObjectName("mistake")
        self._mistake.setWordWrap(True)
        self._mistake.setStyleSheet("color: #d03030")
        self.column.addWidget(self._mistake)
        self.column.addStretch(1)
        self.add_buttons("OK", self._save)
        self.window.resize(560, 300)

    def _line(self, text: str, placeholder: str) -> Any:
        line = pya.QLineEdit(self.window)
        line.setText(text)
        line.setPlaceholderText(placeholder)
        return line

    def _add_row(self, title: str, field: Any, hint: str, path_line: Any = None) -> None:
        field.setObjectName(title.lower())
        self._grid.addWidget(plain_label(self.window, title), self._rows, 0)
        self._grid.addWidget(field, self._rows, 1, 1, 2 if path_line is None else 1)
        self._grid.setColumnStretch(1, 1)
        if path_line is not None:
            button = pya.QPushButton("File…", self.window)
            button.setObjectName(f"{title.lower()}_file")
            button.setAutoDefault(False)
            button.clicked = lambda: self._choose_file(title, path_line)
            self._grid.addWidget(button, self._rows, 2)
        label = plain_label(self.window, hint)
        label.setWordWrap(True)
        label.setStyleSheet("color: #707070; margin-bottom: 8px")
        self._grid.addWidget(label, self._rows + 1, 1, 1, 2)
        self._rows += 2

    def _choose_file(self, title: str, line: Any) -> None:
        self._chooser = pya.QFileDialog(self.window, f"{title} File", os.path.dirname(read(line.text)), _YAML)
        self._chooser.setFileMode(pya.QFileDialog.ExistingFile)
        self._chooser.fileSelected = lambda path: line.setText(path)
        self._chooser.open()

    def _save(self) -> None:
        process = read(self._process.currentText).strip()
        try:
            layers = ", ".join(parse_layers(read(self._layers.text)))
            if process not in self._presets:
                process = _file("" if process == _AUTOMATIC else process, "is neither a preset nor a file")
            Settings(layers, process, _file(read(self._deck.text).strip(), "is not a file")).save()
        except Problem as problem:
            self._mistake.setText(str(problem))
        else:
            self.window.accept()


def _file(text: str, complaint: str) -> str:
    """The full path, since KLayout may start in another folder next time."""
    if not text:
        return ""
    path = os.path.abspath(os.path.expanduser(text))
    if not os.path.isfile(path):
        raise Problem(f'"{text}" {complaint}.')
    return path
