"""A scan, from the click to the markers. Until its last step, the earlier result stays as it is."""
from __future__ import annotations

import contextlib

from . import dialogs, questions
from .browser import open_browser, shown_position
from .categories import marker_count
from .connection import Connection, Json
from .database_file import path_for_scan
from .engine import Engine
from .jobs import Jobs, JobMessages
from .origin import Origin, origin_of, record_of, settings_note
from .problem import EngineError, Problem
from .provisional import MAX_MARKERS, ProvisionalList
from .results import CLOSED, Result, Results, fetch, uploaded_report
from .review_marks import Marks, without_items
from .settings import Settings, for_any_check
from .snapshot import unnumbered_layers_note
from .target import Target, layer_number
from .tasks import Future, Task, call_later, sleep
from .verdict import Verdict, verdict_of

_POLL_S = 0.1
_MESSAGES = JobMessages(
    running="A scan is already running.",
    failed="The cell was not checked.",
    failed_status="not checked",
    stopped="The scan was stopped.\n\nAny earlier markers are as they were. Scan again to check the cell.",
)
_NO_LAYER = "No layer was chosen.\n\nSelect layers in the layer panel, or name them in Settings, and scan again."
_NO_TECHNOLOGY = "No technology was chosen.\n\nName it or a process in Settings, and scan again."
# A model may have been chosen weeks ago, for another layout.
_MODEL_IS_SET = "Settings has a model. Unless layers are named, it checks the one that it was trained on."


class ScanAction:
    def __init__(self, engine: Engine, results: Results, jobs: Jobs) -> None:
        self._engine = engine
        self._results = results
        self._jobs = jobs
        self._status = jobs.status
        # What the user answered for a layout, and under which deck.
        self._answers: list[tuple[Target, str | None, Json]] = []
        # What the user marked in a cell's provisional list, for markers that no result has yet.
        self._unclaimed: list[tuple[Target, Marks]] = []

    def start(self, visible_only: bool) -> None:
        if not self._jobs.prepare_to_start():
            return
        dialogs.dismiss(dialogs.SUMMARY)
        try:
            target = Target()
            choices = {"refuse_guess": True, **self.choices(target)}
            box = target.visible_box() if visible_only else None
        except Exception as error:
            self._jobs.fail(_MESSAGES, error)
            return
        region = None if box is None else [box.left, box.bottom, box.right, box.top]
        task = self._jobs.start(_MESSAGES, target.cell_name, lambda: self._scan(target, choices, region))
        Task(self._stop_if_closed(task, target))

    def choices(self, target: Target) -> Json:
        """The parameters that Settings, the layer panel and earlier answers give to every check of this cell."""
        self._answers = [entry for entry in self._answers if entry[0].is_open()]
        settings = Settings.load().as_params()
        choices: Json = {"technology_hint": target.technology} if target.technology else {}
        for asked, deck, answer in self._answers:
            if asked.shares_layout(target) and (deck == settings.get("deck") or "fallback_layers" in answer):
                choices.update(answer)
        selected = target.selected_layers()
        return {**choices, **settings, **({"fallback_layers": selected} if selected else {})}

    async def _stop_if_closed(self, task: Task, target: Target) -> None:
        while not task.done and target.is_open():
            await sleep(_POLL_S)
        if not task.done:
            self._jobs.stop(CLOSED)

    async def _scan(self, target: Target, choices: Json, region: list[float] | None) -> None:
        inherited: Marks = next((marks for marked, marks in self._unclaimed if marked.is_same(target)), {})
        self._unclaimed = [entry for entry in self._unclaimed if entry[0].is_open() and not entry[0].is_same(target)]
        provisional = ProvisionalList(target, inherited)
        try:
            await self._scan_and_show(target, choices, region, provisional)
        except BaseException:
            self._unclaimed.append((target, provisional.marks()))
            provisional.remove()
            raise

    async def _scan_and_show(self, target: Target, choices: Json, region: list[float] | None,
                             provisional: ProvisionalList) -> None:
        layers_note = unnumbered_layers_note(target)
        earlier, reviewed = self._results.of(target), self._reviewed_run(target)
        was_clean = earlier is not None and marker_count(earlier.database) == 0
        earlier_detectors = earlier.detectors if earlier and not was_clean else ()
        params: Json = {"earlier_detectors": earlier_detectors, "defer_lyrdb": earlier is not None,
                        "list_weak_spots": True, "stream_markers": MAX_MARKERS}
        if region is not None:
            params["region_um"] = region
        connection, answer = await self._send_and_check(target, choices, params, earlier, provisional)
        with contextlib.ExitStack() as held:
            held.callback(connection.release_results, answer)
            change_note, keeps_earlier = _detector_change(answer, self._results.of(target))
            notes = (layers_note, change_note, settings_note(reviewed, answer["summary"]))
            verdict = verdict_of(answer, [note for note in notes if note])
            result = await self._fetch(connection, answer, target, choices, verdict, provisional)
            if region is not None:
                self._unclaimed.append((target, without_items(provisional.marks(), result.database)))
            self._results.put(result, self._results.of(target), keeps_earlier)
            provisional.remove(result.database)

        def summarise() -> None:
            dialogs.show_summary(verdict.headline, f"{verdict.text}\n\nThe marker database is\n  {result.path}")

        dialogs.dismiss(dialogs.MESSAGE)
        self._status.finished(verdict.headline, summarise)
        if not verdict.is_clean or answer["listed_weak_spots"]:
            Task(self._open_browser(result, go_to_worst=region is None))
        # Someone who is working through the weak spots knows that the cell is clean.
        is_news = verdict.is_clean and not (was_clean and answer["listed_weak_spots"])
        if is_news or any(earlier is None or note not in earlier.notes for note in verdict.notes):
            # The summary opens after the browser, so that it lies on top.
            call_later(0, summarise)

    async def _send_and_check(self, target: Target, choices: Json, params: Json, earlier: Result | None,
                              provisional: ProvisionalList) -> tuple[Connection, Json]:
        """Sends more of the cell for as long as the engine asks for it."""
        region = params.get("region_um")
        while True:
            async with self._engine.with_area(target, region) as (connection, sent), \
                    contextlib.AsyncExitStack() as held:
                if region is not None and earlier is not None:
                    sent["previous"] = await held.enter_async_context(uploaded_report(connection, earlier))
                try:
                    return connection, await self._check(connection, target, choices, {**params, **sent}, provisional)
                except EngineError as error:
                    if error.code != EngineError.CLIP:
                        raise
                    self._engine.send_more(error.data["margin_um"])

    async def _check(self, connection: Connection, target: Target, choices: Json, params: Json,
                     provisional: ProvisionalList) -> Json:
        """Whatever the user has to be asked is added to `choices`."""
        provisional.start_listing()
        self._status.working(f"checking {target.cell_name}")
        try:
            return await connection.run_job("scan", {**params, **choices}, self._status.progress, provisional.add)
        except EngineError as error:
            if error.code == EngineError.INPUT and "model" in choices:
                raise Problem(f"{error}\n\n{_MODEL_IS_SET}") from None
            if not target.is_open():
                raise Problem(CLOSED) from None
            if error.code == EngineError.GUESS:
                question = questions.ask_technology(str(error), error.data["technologies"])
                answer = await self._wait_for(question, "a technology", _NO_TECHNOLOGY)
            elif error.code == EngineError.NO_LAYER and "fallback_layers" not in choices and error.data["layers"]:
                names = {layer_number(info) or "": info.name for info in target.layout.layer_infos()}
                technologies = error.data.get("technologies", [])
                question = questions.ask_layers(target.layout_name, error.data["layers"], names, technologies)
                answer = await self._wait_for(question, "layers", _NO_LAYER)
                if technologies:
                    # The question offered these technologies, so the user is not asked about them again.
                    answer["refuse_guess"] = False
            else:
                raise
        self._answers.append((target, choices.get("deck"), answer))
        choices.update(answer)
        return await self._check(connection, target, choices, params, provisional)

    async def _wait_for(self, question: Future[Json], what: str, if_declined: str) -> Json:
        self._status.working(f"waiting for your choice of {what}", 0)
        try:
            answer = await question
        finally:
            dialogs.dismiss(questions.LAYER_QUESTION, questions.TECHNOLOGY_QUESTION)
        if not answer:
            raise Problem(if_declined)
        return answer

    async def _fetch(self, connection: Connection, answer: Json, target: Target, choices: Json,
                     verdict: Verdict, provisional: ProvisionalList) -> Result:
        self._status.working("loading the markers")
        earlier, summary = self._results.of(target), answer["summary"]
        path = earlier.path if earlier and summary["region_um"] else path_for_scan(target, summary)
        result = await fetch(connection, answer, target, path, earlier, provisional.marks)
        return result._replace(choices=for_any_check(choices), notes=tuple(verdict.notes),
                               detectors=tuple(answer["detectors"]))

    def _reviewed_run(self, target: Target) -> Origin | None:
        """The run whose markers the browser shows, unless that is the cell's last scan."""
        position, earlier = shown_position() if target.is_current() else None, self._results.of(target)
        database = None if position is None else target.view.rdb(position)
        record = None if database is None or (earlier and earlier.database is database) else record_of(database)
        return None if record is None else origin_of(database, record)

    async def _open_browser(self, result: Result, go_to_worst: bool) -> None:
        """The browser belongs to its view, so it waits for a user who has gone to another."""
        while result.position() is not None and result.target.layout.has_cell(result.target.cell_name):
            if result.target.is_current():
                open_browser(result, go_to_worst)
                return
            await sleep(_POLL_S)


def _detector_change(answer: Json, earlier: Result | None) -> tuple[str | None, bool]:
    """The note on a change of detector or model, and whether the earlier database stays in the browser."""
    change = answer.get("detector_change")
    if change is None or earlier is None:
        return None, False
    if not change["keep_earlier"]:
        return change["text"], False
    where = f'The earlier markers stay in the marker browser, in the database "{earlier.database.name()}".'
    return f"{change['text']} {where}", True
