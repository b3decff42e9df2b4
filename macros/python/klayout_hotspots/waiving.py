"""Tools > Hotspots > Waive: writes reviewed markers to the waiver file, and shows them as waived."""
from __future__ import annotations

import contextlib
import datetime
from typing import Callable

import pya

from . import browser, dialogs
from .categories import marker_count
from .connection import Json
from .engine import Engine
from .form import YAML_FILES, Form, path_to_write, suggested_path, text_of
from .jobs import Jobs, JobMessages
from .origin import file_hash, layout_warning
from .problem import Problem
from .qt import read
from .results import Result, Results, fetch, uploaded_report
from .review_marks import comment_of
from .settings import Settings
from .spots import Spot, items_of, tagged_spots
from .status import counted

_MESSAGES = JobMessages(
    running="Markers are being waived.",
    failed="Nothing was waived.",
    failed_status="nothing waived",
    stopped="It was stopped.\n\nThe waivers may have been written already. Waiving again does no harm.",
)
_PASSES = ("A weak spot passes, and never fails a scan, so it needs no waiver.\n\n"
           "Suggest fix looks for a way to give it more margin.")
_SELECTED, _CLASSES, _TAGGED = "selected", "classes", "tagged"


def _expiry(text: str) -> str:
    today = datetime.datetime.now(datetime.timezone.utc).date()
    try:
        day = datetime.date(*(int(part) for part in text.split("-")))
    except (TypeError, ValueError, OverflowError):
        raise Problem(f"Give the expiry as year-month-day, such as {today.year + 1}-03-31.") from None
    if day < today:
        raise Problem(f"The expiry, {day}, is past.")
    return day.isoformat()


def _markers_among(spots: list[Spot]) -> list[Spot]:
    markers = [spot for spot in spots if not spot.is_weak]
    if spots and not markers:
        raise Problem(_PASSES)
    return markers


def _warnings(result: Result) -> str:
    used = result.origin and result.origin.summary.get("waivers_sha256")
    other_file = "That run had a waiver file. Choose it, or what it waived will show as open again."
    lacks_file = used and file_hash(Settings.load().waivers) != used
    return "\n\n".join(filter(None, [layout_warning(result.origin, result.target), other_file if lacks_file else ""]))


class WaiveDialog(Form):
    def __init__(self, result: Result, selected: list[Spot], on_waive: Callable[[str, Json], None]) -> None:
        super().__init__("hotspots_waive", "Waive", "Keep reviewed markers from failing later scans")
        classes = counted(len({spot.class_name for spot in selected}), "class", "classes")
        choices = {_SELECTED: counted(len(selected), "selected marker"),
                   _CLASSES: f"Every marker of {classes}, wherever it comes"} if selected else {}
        choices[_TAGGED] = "The markers tagged as waived in the browser"
        scope = pya.QComboBox(self.window)
        scope.addItems(list(choices.values()))
        self.add_row("scope", "Waive", scope, "A marker is waived in every instance of its cell. "
                     "A waiver lapses when the shapes nearby change, or its fault grows or worsens.")
        reason = self.line("", "")
        self.add_row("reason", "Reason", reason, "Why they may stay.")
        author = self.line("", "Optional")
        self.add_row("author", "Author", author, "Who reviewed them.")
        expires = self.line("", "Never")
        self.add_row("expires", "Expires", expires, "The last day on which the waiver holds, as year-month-day.")
        path = self.line(Settings.load().waivers or suggested_path(result.target, "waivers.yaml"), "")
        self.add_row("waivers", "Waiver file", path, "It is made if need be, and later scans use it.",
                     lambda: self.browse("Waiver File", path, YAML_FILES, is_new=True))
        if warnings := _warnings(result):
            self.add_warning(warnings)

        def submit() -> None:
            if not text_of(reason):
                raise Problem("Give a reason.")
            params = {"reason": text_of(reason), "waivers": path_to_write(path, "the waivers")}
            if text_of(author):
                params["author"] = text_of(author)
            if text_of(expires):
                params["expires"] = _expiry(text_of(expires))
            on_waive(list(choices)[read(scope.currentIndex)], params)

        self.finish("Waive", submit)
        reason.setFocus()


class WaiveAction:
    def __init__(self, engine: Engine, results: Results, jobs: Jobs) -> None:
        self._engine, self._results, self._jobs = engine, results, jobs

    def ask(self) -> None:
        if not self._jobs.prepare_to_start():
            return
        try:
            result = self._reviewed()
            selected = _markers_among(browser.selected_spots(result))
            WaiveDialog(result, selected, lambda scope, params: self._jobs.start_from_form(
                _MESSAGES, result.target.cell_name, lambda: self._waive(result, selected, scope, params))).show()
        except Exception as error:
            dialogs.show_failure("There is nothing to waive.", error)

    def _reviewed(self) -> Result:
        result = browser.result_in_view(self._results)
        if result is None or result.database.num_items() == 0:
            raise Problem("This cell has no hotspot markers.\n\nScan it, and select markers in the marker browser.")
        if marker_count(result.database) == 0:
            raise Problem(_PASSES)
        return result

    async def _waive(self, result: Result, selected: list[Spot], scope: str, params: Json) -> None:
        if result not in self._results.all():
            raise Problem("The markers were unloaded or replaced.\n\nChoose Waive again.")
        spots = _markers_among(await tagged_spots(result)) if scope == _TAGGED else selected
        if not spots:
            raise Problem("No marker is newly tagged as waived.\n\nSelect markers, or tag them in the marker browser.")
        markers = [{"class": spot.class_name, "x_um": spot.x_um, "y_um": spot.y_um,
                    "comment": comment_of(item)[:10_000]} for spot, item in items_of(result, spots).items()]
        connection = await self._engine.connect()
        async with contextlib.AsyncExitStack() as held:
            report = await held.enter_async_context(uploaded_report(connection, result))
            answer = await connection.run_job("waive", {**params, "report": report, "markers": markers,
                                                        "whole_class": scope == _CLASSES, "defer_lyrdb": True,
                                                        "list_weak_spots": True})
            held.callback(connection.release_results, answer)
            Settings.load()._replace(waivers=params["waivers"]).save()
            new = await fetch(connection, answer, result.target, result.path, result)
        waived = result._replace(database=new.database, record=new.record, report=new.report)
        self._results.put(waived, result)
        copy = f"\n\nThe browser now shows a copy, {result.path}. The file that you opened is as it was."
        text = answer["text"] + (copy if result.origin else "")
        self._jobs.status.finished(f"Waived {counted(answer['covered'], 'marker')}",
                                   lambda: dialogs.show_message("Waived.", text))
        if waived.target.is_current():
            browser.open_browser(waived, go_to_worst=False)
