"""Tools > Hotspots > Show print: overlays how the visible area prints, with no scan before it."""
from __future__ import annotations

from typing import Callable

from . import dialogs
from .connection import Json
from .engine import Engine
from .jobs import Jobs, JobMessages
from .overlay import PRINT_COLOURS, Overlay, colours_like
from .problem import Problem
from .settings import for_any_check
from .status import counted
from .target import Target
from .tasks import Task, sleep
from .verdict import GUESS

_POLL_S = 0.2
_MESSAGES = JobMessages(
    running="The print is being simulated.",
    failed="There is no print to show.",
    failed_status="no print",
    stopped="It was stopped.\n\nFewer visible layers, or a smaller area, take less time.",
)


class ShowPrint:
    """`choices_for` gives the layers and the process that a scan would ask for."""

    def __init__(self, engine: Engine, jobs: Jobs, choices_for: Callable[[Target], Json],
                 on_shown: Callable[[bool], None]) -> None:
        self._engine, self._jobs = engine, jobs
        self._choices_for = choices_for
        self._on_shown = on_shown
        self._overlay = Overlay()
        self._watcher: Task | None = None

    def start(self) -> None:
        if self._jobs.prepare_to_start():
            try:
                target = Target()
                box, colours = target.visible_box(), target.visible_layers()
                params = {"fallback_layers": list(colours), **for_any_check(self._choices_for(target)),
                          "visible_layers": list(colours), "region_um": [box.left, box.bottom, box.right, box.top]}
                if not colours:
                    raise Problem("No layer with shapes is visible.\n\nShow one in the layer panel.")
            except Exception as error:
                self._jobs.fail(_MESSAGES, error)
                return
            self._jobs.start(_MESSAGES, target.cell_name, lambda: self._show(target, params, colours))

    def clear(self) -> None:
        if self._watcher is not None:
            self._watcher.cancel()
            self._watcher = None
        self._overlay.clear()
        self._on_shown(False)

    async def _show(self, target: Target, params: Json, colours: dict[str, int]) -> None:
        status = self._jobs.status

        def on_progress(update: Json) -> None:
            index, count = update["layer_index"], update["layer_count"]
            status.working(f"printing layer {update['layer']} ({index + 1} of {count})", index / count)

        async with self._engine.with_cell(target) as (connection, cell):
            answer = await connection.run_job("print", {**params, **cell}, on_progress)
        if not target.is_shown():
            raise Problem("The cell is no longer shown.")
        layers = answer["layers"]
        prints = [(layer, colours_like(colours[layer["drawn_layer"]]) if len(layers) > 1 else PRINT_COLOURS)
                  for layer in layers]
        self.clear()
        try:
            await self._overlay.draw(target.view, target.placements(), prints)
        except BaseException:
            # Half a print would look like a layer that does not print.
            self.clear()
            raise
        self._on_shown(True)
        self._watcher = Task(self._clear_when_gone(target))
        headline = _legend(answer)
        status.finished(headline, lambda: dialogs.show_message(headline, _details(answer)))

    async def _clear_when_gone(self, target: Target) -> None:
        """The overlay belongs to the view, and would stay over whatever cell that shows next."""
        place = target.is_shown() and target.cellview().context_dtrans()
        while target.is_shown() and target.cellview().context_dtrans() == place:
            await sleep(_POLL_S)
        self.clear()


def _legend(answer: Json) -> str:
    layers, notes = answer["layers"], answer["notes"]
    if len(layers) == 1:
        legend = f"Red: {layers[0]['layer']} as printed. Orange: its PV band."
    else:
        legend = f"{len(layers)} layers as printed, each in its own colour, with a paler PV band."
    if any(layer["process"].get("guessed") for layer in layers):
        legend = f"{GUESS} {legend}"
    return f"{legend} ({counted(len(notes), 'layer')} left out)" if notes else legend


def _details(answer: Json) -> str:
    lines = [f"Layer {layer['layer']}: {layer['process']['name']}"
             f"{' (generic: a risk screen)' if layer['process']['generic'] else ''}" for layer in answer["layers"]]
    advice = "The print does not follow edits or the view. Show print draws it again, and Clear print removes it."
    return "\n\n".join(["\n".join(lines), *answer["notes"], advice])
