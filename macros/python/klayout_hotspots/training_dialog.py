"""Tools > Hotspots > Train from markers: what to learn from, and where the model goes."""
from __future__ import annotations

import os
from typing import Any, Callable, NamedTuple

import pya

from .browser import shown_position
from .categories import Category, categories_of, marker_count
from .connection import Json
from .dialogs import fill_ticks, ticked
from .form import MODEL_FILES, Form, path_to_write, suggested_path, text_of
from .marker_file import UNLOADED
from .problem import Problem
from .qt import read
from .settings import parse_number
from .snapshot import drawn_layers
from .status import counted
from .target import Target, layer_number

_EXTENSION = ".hsmodel"


class TrainingRequest(NamedTuple):
    target: Target
    database: Any
    # The parameters of the engine's `train`, without the layout and the labels.
    params: Json


class TrainingDialog(Form):
    def __init__(self, target: Target, learners: list[str], on_train: Callable[[TrainingRequest], None]) -> None:
        view = target.view
        self._databases = [view.rdb(index) for index in range(view.num_rdbs())]
        if not any(marker_count(database) for database in self._databases):
            raise Problem("This view has no markers.\n\nScan the cell, run a DRC, or open a .lyrdb in "
                          "Tools ▸ Marker Browser. Then waive the markers that are no hotspots, and train.")
        names = {layer_number(info): info.name for _, info in drawn_layers(target)}
        self._layers = sorted(filter(None, names), key=lambda layer: [int(part) for part in layer.split("/")])
        if not self._layers:
            raise Problem(f"The cell {target.cell_name} has no shapes on a numbered layer.\n\nShow another cell.")
        super().__init__("hotspots_train", "Train from Markers", f"Learn the hotspots of {target.cell_name}")
        self._target = target
        self._on_train = on_train
        self._listed: list[Category] = []
        self._replaceable = ""

        self._database = pya.QComboBox(self.window)
        self._database.addItems([f"{database.name()}   ({counted(marker_count(database), 'marker')})"
                                 for database in self._databases])
        self.add_row("database", "Markers", self._database,
                     "Each marker is a hotspot, and a waived one is a clean example. "
                     "The rest of the cell counts as clean, so all of its hotspots must be marked.")
        self._layer = pya.QComboBox(self.window)
        self._layer.addItems([f"{layer}   {names[layer]}".strip() for layer in self._layers])
        self.add_row("layer", "Layer", self._layer, "The layer that the hotspots are on. A model knows one layer.")
        self._categories = pya.QListWidget(self.window)
        self._categories.setMaximumHeight(120)
        self.add_row("categories", "Categories", self._categories, "The places of unticked ones count as clean.")
        self._detector = pya.QComboBox(self.window)
        self._detector.addItems(learners)
        self.add_row("detector", "Detector", self._detector,
                     "dense takes minutes. The others are published methods, and most take seconds.")
        self._label_error = self.line("", "0")
        self.add_row("label_error", "Label error", self._label_error,
                     "How far a marker may be from its hotspot, in µm on each axis.")
        self._effort = self.line("", "1")
        self.add_row("effort", "Effort", self._effort, "Scales the work: 0.2 for a quick look.")
        self._output = self.line(suggested_path(target, target.file_stem() + _EXTENSION), "")
        self.add_row("output", "Save as", self._output, "It is written when the training is complete.",
                     lambda: self.browse("Save the Model", self._output, MODEL_FILES, is_new=True))

        self._database.setCurrentIndex(self._first_database())
        self._choose_layer()
        self._database.activated = lambda: self._choose_layer()
        self._layer.activated = lambda: self._list_categories()
        self.finish("Train", self._submit)

    def _first_database(self) -> int:
        """The database in the browser, or else the newest with markers."""
        filled = [index for index, database in enumerate(self._databases) if marker_count(database)]
        return next((index for index in filled if index == shown_position()), filled[-1])

    def _chosen_database(self) -> Any:
        database = self._databases[read(self._database.currentIndex)]
        return None if database._destroyed() or not self._target.is_open() else database

    def _chosen_layer(self) -> str | None:
        index: int = read(self._layer.currentIndex)
        return self._layers[index] if index >= 0 else None

    def _choose_layer(self) -> None:
        """A scan's markers name their layer. A DRC's do not, and a guess would train on the wrong one unnoticed."""
        database = self._chosen_database()
        self._listed = [] if database is None else categories_of(database)
        selected = [] if database is None else self._target.selected_layers()
        only = self._layers if len(self._layers) == 1 else []
        likely = [*(category.names[0] for category in self._listed), *selected, *only]
        self._layer.setCurrentIndex(next((self._layers.index(name) for name in likely if name in self._layers), -1))
        self._list_categories()

    def _list_categories(self) -> None:
        other_layers = set(self._layers) - {self._chosen_layer()}
        fill_ticks(self._categories, [(f"{' ▸ '.join(names)}   ({markers:,})", names[0] not in other_layers)
                                      for names, markers in self._listed])

    def _submit(self) -> None:
        database, layer = self._chosen_database(), self._chosen_layer()
        if database is None:
            raise Problem(UNLOADED)
        if layer is None:
            raise Problem("Choose the layer that the hotspots are on.")
        categories = ticked(self._categories, [".".join(category.names) for category in self._listed])
        if not categories:
            raise Problem("Tick at least one category." if self._listed else "This database has no markers.")
        params = {
            "layer": layer,
            "categories": categories,
            "detector": read(self._detector.currentText),
            "label_error_um": parse_number(text_of(self._label_error), lambda um: um >= 0, "a length of 0 or more"),
            "effort": parse_number(text_of(self._effort), lambda effort: 0.01 <= effort <= 100,
                                   "an effort from 0.01 to 100"),
            "output": self._output_path(),
        }
        given = {name: value for name, value in params.items() if value is not None}
        self._on_train(TrainingRequest(self._target, database, given))

    def _output_path(self) -> str:
        path = path_to_write(self._output, "the model")
        if not path.lower().endswith(_EXTENSION):
            path += _EXTENSION
        if os.path.exists(path) and path != self._replaceable:
            self._replaceable = path
            raise Problem(f"{os.path.basename(path)} exists. Click Train again to replace it.")
        return path
