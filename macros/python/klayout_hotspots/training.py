"""A training, from the dialog to the offer to use its model."""
from __future__ import annotations

import os
import tempfile
import textwrap
from typing import Callable

from . import dialogs
from .connection import Connection, Json
from .engine import Engine
from .jobs import Jobs, JobMessages
from .marker_file import UNLOADED, write_markers
from .problem import Problem
from .settings import Settings
from .settings_dialog import SETTINGS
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
        answer = await self._send(request)
        path, text = request.params["output"], _page(answer["text"], answer["notes"])
        dialogs.dismiss(dialogs.MESSAGE)
        self._status.finished(f"trained {os.path.basename(path)}", lambda: self._offer(path, answer["layer"], text))
        self._offer(path, answer["layer"], text)

    async def _send(self, request: TrainingRequest) -> Json:
        def on_progress(update: Json) -> None:
            self._status.working(f"training: {update['stage'].lower()}", update["share"])

        name, technology = request.database.name() or "The markers", Settings.load().technology
        with tempfile.TemporaryFile() as file:
            await write_markers(request.database, file)
            async with self._engine.with_cell(request.target) as (connection, cell):
                async with connection.uploaded(name, file) as labels:
                    self._status.working("training: reading the markers")
                    params: Json = {**request.params, **cell, "labels": labels}
                    if technology:
                        params["technology"] = technology
                    return await _run_to_the_end(connection, params, on_progress)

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
