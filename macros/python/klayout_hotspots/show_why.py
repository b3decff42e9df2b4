"""While it is switched on, overlays how the marker selected in the browser prints."""
from __future__ import annotations

import contextlib
from typing import Callable

from . import browser, dialogs
from .connection import Connection, Json
from .engine import Engine
from .origin import layout_warning
from .overlay import PAIR_COLOURS, PRINT_COLOURS, Colours, Overlay
from .problem import EngineError, Problem
from .qt import main_window
from .results import Result, Results
from .spots import Spot, spot_nearest_centre
from .target import Target
from .tasks import Task, sleep

_POLL_S = 0.1
_LEGEND_MS = 15000


class ShowWhy:
    def __init__(self, engine: Engine, results: Results, on_switch: Callable[[bool], None]) -> None:
        self.is_on = False
        self._engine = engine
        self._results = results
        self._on_switch = on_switch
        self._overlay = Overlay()
        self._task: Task | None = None
        self._is_paused = False
        self._warning = ""
        self._last: tuple[Target, Spot] | None = None

    def toggle(self) -> None:
        self._last, self._warning = None, ""
        self._switch(not self.is_on, is_click=True)

    def pause(self) -> None:
        """Leaves the engine to a scan or a training."""
        self._is_paused = True
        self._switch(self.is_on)

    def resume(self) -> None:
        self._is_paused = False
        self._switch(self.is_on)

    def _switch(self, on: bool, is_click: bool = False) -> None:
        self.is_on = on
        self._on_switch(on)
        if self._task is not None:
            self._task.cancel()
        self._overlay.clear()
        self._task = Task(self._run(is_click)) if on and not self._is_paused else None

    async def _run(self, is_click: bool) -> None:
        try:
            # The task before this one must first let go of the engine.
            await sleep(0)
            result = browser.result_in_view(self._results)
            spot = await self._first_spot(result) if is_click else None
            while self._results.all():
                if result is None:
                    await sleep(_POLL_S)
                else:
                    await self._follow(result, spot)
                result, spot = browser.result_in_view(self._results), None
        except Exception as error:
            dialogs.show_failure("There is no contour to show.", error)
        self._switch(False)

    async def _first_spot(self, result: Result | None) -> Spot:
        spot = result and (browser.selected_spot(result) or await spot_nearest_centre(result))
        if not spot:
            raise Problem("This cell has no markers and no weak spots.\n\nScan it, and select one in the marker "
                          "browser. Show print needs neither.")
        return spot

    def _warn_once(self, result: Result) -> str:
        """Gives a caveat for the legend."""
        warning = layout_warning(result.origin, result.target)
        if warning and warning != self._warning:
            dialogs.show_message("The layout has changed.", f"{warning}\n\nShow why draws it as it is now.")
        self._warning = warning
        return "The layout has changed since the scan. " if warning else ""

    async def _follow(self, result: Result, spot: Spot | None) -> None:
        """The cell is sent once, so that going from marker to marker is quick."""
        target = result.target
        caveat = self._warn_once(result)
        if spot is None and self._last is not None and self._last[0].is_same(target):
            # After a fix the marker is gone, and the user wants to see how its place prints now.
            spot = self._last[1]
        async with contextlib.AsyncExitStack() as stack:
            stack.callback(self._overlay.clear)
            connection, drawn = None, None
            while browser.result_in_view(self._results) is result:
                spot = browser.selected_spot(result) or spot
                if spot is None or drawn == (spot, target.placements()):
                    await sleep(_POLL_S)
                elif connection is None or not connection.is_open:
                    connection, cell = await stack.enter_async_context(self._engine.with_cell(target))
                else:
                    prints = await _prints_at(connection, {**result.simulator_params(), **cell}, spot)
                    if not target.is_open():
                        return
                    self._last, drawn = (target, spot), (spot, target.placements())
                    await self._overlay.draw(target.view, drawn[1], prints)
                    main_window().message(caveat + _legend(spot, len(prints) > 1), _LEGEND_MS)


async def _prints_at(connection: Connection, params: Json, spot: Spot) -> list[tuple[Json, Colours]]:
    params = {**params, "x_um": spot.x_um, "y_um": spot.y_um}
    own = await connection.run_job("contours", {**params, "layer": spot.layer})
    if spot.other_layer is not None:
        try:
            other = await connection.run_job("contours", {**params, "layer": spot.other_layer})
            return list(zip((own, other), PAIR_COLOURS))
        except EngineError as error:
            # An edit may have emptied that layer. The marker's own print is still worth seeing.
            if error.code != EngineError.INPUT:
                raise
    return [(own, PRINT_COLOURS)]


def _legend(spot: Spot, has_other: bool) -> str:
    caveat = "Simulated, not the model's reason. " if spot.kind == "learned" else ""
    other = f" Violet: {spot.other_layer}, with no overlay error." if has_other else ""
    return f"{caveat}Red: {spot.layer} as printed. Orange: process variation.{other}"
