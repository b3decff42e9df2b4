"""A training, from the dialog to the offer to use its model."""
from __future__ import annotations

import contextlib
import os
import shutil
import tempfile
import textwrap
from typing import Callable

from . import dialogs
from .connection import Connection, Json
from .engine import Engine
from .jobs import Jobs, JobMessages
from .marker_file import UNLOADED, write_markers
from .problem import EngineError, Problem
from .settings import Settings
from .settings_dialog import SETTINGS
from .snapshot import snapshot
from .target import Target
from .tasks import Cancelled, settles_within
from .training_dialog import TrainingDialog, TrainingRequest

_TRAINED = "hotspots_trained"
_STOP_TIMEOUT_S = 3
_MESSAGES = JobMessages(
    running="A training is running.",
    failed="No model was trained.",
    failed_status="no model trained",
    stopped="The training was stopped.\n\nNothing was written.",
)


class TrainAction:
    def __init__(self, engine: Engine, jobs: Jobs) -> None:
        self._engine = engine
        self._jobs = jobs
        self._status = jobs.status

    def ask(self) -> None:
        if not self._jobs.prepare_to_start():
            return
        try:
            TrainingDialog(Target(), self._engine.choices()["learners"], self._start).show()
        except Exception as error:
            dialogs.show_failure("There is nothing to train on.", error)

    def _start(self, request: TrainingRequest) -> None:
        if not self._jobs.prepare_to_start():
            raise Problem("Click Train again when the scan has ended.")
        dialogs.dismiss(dialogs.SUMMARY, _TRAINED)
        self._jobs.start(_MESSAGES, request.target.cell_name, lambda: self._train(request))

    async def _train(self, request: TrainingRequest) -> None:
        if request.database._destroyed():
            raise Problem(UNLOADED)
        folder = tempfile.mkdtemp(prefix="hotspots-")
        # The engine's messages name the file, and the user knows only the database.
        labels, name = os.path.join(folder, "markers.lyrdb"), request.database.name()
        try:
            answer = await self._send(request, labels)
        except EngineError as error:
            raise Problem(str(error).replace(labels, name)) from None
        finally:
            shutil.rmtree(folder, ignore_errors=True)
        path = request.params["output"]
        text = _page(answer["text"], [note.replace(labels, name) for note in answer["notes"]])
        dialogs.dismiss(dialogs.MESSAGE)
        self._status.finished(f"trained {os.path.basename(path)}", lambda: self._offer(path, answer["layer"], text))
        self._offer(path, answer["layer"], text)

    async def _send(self, request: TrainingRequest, labels: str) -> Json:
        def on_progress(update: Json) -> None:
            # The engine has read the labels by now, and a crash during the long wait must not leave them behind.
            shutil.rmtree(os.path.dirname(labels), ignore_errors=True)
            self._status.working(f"training: {update['stage'].lower()}", update["share"])

        target = request.target
        with open(labels, "wb") as file:
            await write_markers(request.database, file)
        async with contextlib.AsyncExitStack() as held:
            with snapshot(target) as oasis:
                connection = await self._engine.connect()
                layout = await held.enter_async_context(connection.uploaded(target.layout_name, oasis))
            self._status.working("training: reading the markers")
            params = {**request.params, "layout": layout, "cell": target.cell_name, "labels": labels}
            technology = Settings.load().technology
            if technology:
                params["technology"] = technology
            answer = await _run_to_the_end(connection, params, on_progress)
        return answer

    def _offer(self, path: str, layer: str, text: str) -> None:
        def use() -> None:
            settings = Settings.load()
            # Automatic layers are the model's own. Others would run it on layers that it has never seen.
            layers = layer if settings.layers or settings.deck else ""
            settings._replace(layers=layers, model=path, recall="").save()
            dialogs.dismiss(SETTINGS)
            dialog.window.accept()

        dialog = dialogs.page_dialog(_TRAINED, f"The model is saved as {path}", text, lines_below=3)
        dialog.add_text(f"If you use it, scans run it on layer {layer} instead of the simulator. "
                        "In Settings you can choose another recall, or clear the model.")
        dialog.add_buttons("Use this model", use, decline="Not now")
        dialog.show()


async def _run_to_the_end(connection: Connection, params: Json, on_progress: Callable[[Json], None]) -> Json:
    """Stop may come just after the model was written. The user must then not be told that nothing was."""
    try:
        return await connection.run_job("train", params, on_progress)
    except Cancelled:
        job = connection.last_job
        if job is not None and await settles_within(job, _STOP_TIMEOUT_S) and job.value is not None:
            return job.value
        raise


def _page(expectation: str, notes: list[str]) -> str:
    lines = [textwrap.fill(line, 100, subsequent_indent="  ") for line in expectation.splitlines()]
    return "\n".join([*lines, "", *dialogs.note_lines(notes)])
