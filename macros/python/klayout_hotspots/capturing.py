"""Tools > Hotspots > Add to pattern library, from the selected markers or a drawn box."""
from __future__ import annotations

from typing import Any, Callable, NamedTuple

import pya

from . import browser, dialogs
from .connection import Json
from .engine import Engine
from .form import YAML_FILES, Form, path_to_write, suggested_path, text_of
from .jobs import Jobs, JobMessages
from .problem import Problem
from .qt import read
from .results import Results
from .settings import Settings, parse_layers, parse_number
from .spots import boxes_of
from .status import counted
from .target import Target

_LAST_LIBRARY = "hotspots-last-library"
_SIZE_IN_PITCHES = 8
_MESSAGES = JobMessages(
    running="A pattern is being added.",
    failed="No pattern was added.",
    failed_status="no pattern added",
    stopped="It was stopped.\n\nThe pattern may have been added already. Adding it again does no harm.",
)
_NO_PLACE = ("Select a marker in the marker browser, or draw a box around the shapes with the Ruler tool, "
             "and then choose Add to pattern library.")


class Source(NamedTuple):
    title: str
    layers: list[str]
    places: list[Json]
    # A drawn box is the pattern's window. Around a marker the user chooses a size.
    size_um: float | list[float]


def _marker_sources(target: Target, results: Results) -> list[Source]:
    result = browser.result_in_view(results)
    spots = browser.selected_spots(result) if result and result.target.is_same(target) else []
    if not result or not spots:
        return []
    # The weak spots pass, so they do not slip into a library along with selected markers.
    layer, is_weak = spots[0].layer, spots[0].is_weak
    places = [{"x_um": box.center().x, "y_um": box.center().y, "w_um": box.width(), "h_um": box.height()}
              for box in boxes_of(result, [spot for spot in spots if (spot.layer, spot.is_weak) == (layer, is_weak)])]
    size_um = round(_SIZE_IN_PITCHES * result.pitches_nm.get(layer, 250) / 1000, 3)
    noun = "selected weak spot" if is_weak else "selected marker"
    return [Source(f"{counted(len(places), noun)} on {layer}", [layer], places, size_um)]


def _box_sources(target: Target) -> list[Source]:
    """The selected ruler, or else the newest that spans an area."""
    rulers: list[Any] = [*target.view.each_annotation_selected(),
                         *sorted(target.view.each_annotation(), key=lambda ruler: -int(ruler.id()))]
    drawn = next((ruler.box() for ruler in rulers if ruler.box().area() > 0), None)
    if drawn is None:
        return []
    box = drawn.transformed(target.placements()[0].inverted())
    place = {"x_um": box.center().x, "y_um": box.center().y}
    title = f"The drawn box, {box.width():.3f} × {box.height():.3f} µm at ({box.center().x:.3f}, {box.center().y:.3f})"
    return [Source(title, target.selected_layers()[:1], [place], [box.width(), box.height()])]


class CaptureDialog(Form):
    def __init__(self, target: Target, sources: list[Source], on_add: Callable[[Json], None]) -> None:
        super().__init__("hotspots_capture", "Add to Pattern Library", "Find these shapes in later scans")
        self._sources, self._on_add = sources, on_add
        self._source = pya.QComboBox(self.window)
        self._source.addItems([source.title for source in sources])
        self.add_row("source", "Place", self._source, "Select markers, or draw a box with the Ruler tool.")
        self._layers = self.line("", "68/20")
        self.add_row("layers", "Layers", self._layers, "The first is the hotspot's. Any others must match too.")
        self._size = self.line("", "The box")
        self.add_row("size", "Size", self._size, "The side of the square that must match, in µm.")
        self._tolerance = self.line("", "0")
        self.add_row("tolerance", "Tolerance", self._tolerance, "How far each edge may move, in µm.")
        self._name = self.line("", "Automatic")
        self.add_row("name", "Name", self._name, "")
        self._note = self.line("", "Where it was captured")
        self.add_row("note", "Note", self._note, "Shown with each match. Say how to mend it.")
        known = Settings.load().patterns or pya.Application.instance().get_config(_LAST_LIBRARY)
        self._library = self.line(known or suggested_path(target, "patterns.yaml"), "")
        self.add_row("library", "Library", self._library, "It is made if need be. What it holds is kept.",
                     lambda: self.browse("Pattern Library", self._library, YAML_FILES, is_new=True))
        self._source.activated = lambda: self._show_source()
        self._show_source()
        self.finish("Add", self._submit)

    def _show_source(self) -> None:
        source = self._sources[read(self._source.currentIndex)]
        self._layers.setText(", ".join(source.layers))
        self._size.setEnabled(not isinstance(source.size_um, list))
        self._size.setText("" if isinstance(source.size_um, list) else f"{source.size_um:g}")

    def _submit(self) -> None:
        source = self._sources[read(self._source.currentIndex)]
        layers = parse_layers(text_of(self._layers))
        size_um = source.size_um if isinstance(source.size_um, list) else parse_number(
            text_of(self._size), lambda um: um > 0, "a size. Write a length in µm, such as 2")
        if not layers or size_um is None:
            raise Problem("Give the size." if layers else "Name the layer that the hotspot is on.")
        params = {
            "layers": layers, "places": source.places, "size_um": size_um,
            "tolerance_um": parse_number(text_of(self._tolerance), lambda um: um >= 0, "a length of 0 or more"),
            "name": text_of(self._name), "note": text_of(self._note),
            "library": path_to_write(self._library, "the library"),
        }
        self._on_add({name: value for name, value in params.items() if value})


class CaptureAction:
    def __init__(self, engine: Engine, results: Results, jobs: Jobs) -> None:
        self._engine, self._results, self._jobs = engine, results, jobs

    def ask(self) -> None:
        if not self._jobs.prepare_to_start():
            return
        try:
            target = Target()
            sources = [*_marker_sources(target, self._results), *_box_sources(target)]
            if not sources:
                raise Problem(_NO_PLACE)
            CaptureDialog(target, sources, lambda params: self._jobs.start_from_form(
                _MESSAGES, target.cell_name, lambda: self._capture(target, params))).show()
        except Exception as error:
            dialogs.show_failure("There is nothing to add.", error)

    async def _capture(self, target: Target, params: Json) -> None:
        async with self._engine.with_cell(target) as (connection, cell):
            answer = await connection.run_job("patterns/capture", {**params, **cell})
        pya.Application.instance().set_config(_LAST_LIBRARY, params["library"])
        headline = f"Added {counted(len(answer['added']), 'pattern')}"
        advice = "" if Settings.load().patterns == params["library"] else "\n\nTo scan with it, choose it in Settings."

        def tell() -> None:
            dialogs.show_message(f"{headline}.", answer["text"] + advice)

        self._jobs.status.finished(headline, tell)
        tell()
