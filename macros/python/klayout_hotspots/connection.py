"""The engine's JSON-RPC methods on one socket. See docs/protocol.md."""
from __future__ import annotations

import base64
import contextlib
import itertools
import json
import os
from collections import deque
from typing import IO, Any, AsyncIterator, Callable, Dict

from .problem import EngineError, Problem
from .tasks import Cancelled, Future
from .websocket import WebSocket

Json = Dict[str, Any]

_MAX_UNANSWERED_CHUNKS = 4


class Connection:
    """`explain_loss` words the end of the socket for the user."""

    def __init__(self, port: int, token: str, explain_loss: Callable[[str], Problem]) -> None:
        self.chunk_bytes = 0
        self.last_job: Future[Json] | None = None
        self._numbers = itertools.count(1)
        self._pending: dict[int, Future[Json]] = {}
        self._on_progress: Callable[[Json], None] | None = None
        self._on_markers: Callable[[list[Json]], None] | None = None
        self._explain_loss = explain_loss
        self._loss: str | None = None
        self._socket = WebSocket(port, token, self._receive, self._fail_all)

    @property
    def is_open(self) -> bool:
        return self._loss is None

    def close(self, reason: str) -> None:
        self._socket.close(reason)

    def request(self, method: str, params: Json) -> Future[Json]:
        answer: Future[Json] = Future()
        if self._loss is not None:
            answer.reject(self._explain_loss(self._loss))
            return answer
        number = next(self._numbers)
        self._pending[number] = answer
        self._socket.send(json.dumps({"jsonrpc": "2.0", "id": number, "method": method, "params": params}))
        return answer

    async def run_job(self, method: str, params: Json, on_progress: Callable[[Json], None] | None = None,
                      on_markers: Callable[[list[Json]], None] | None = None) -> Json:
        """Cancelling the task cancels the job. The engine is free again once `last_job` is done."""
        job = f"{method}-{next(self._numbers)}"
        self._on_progress, self._on_markers = on_progress, on_markers
        answer = self.last_job = self.request(method, {"job": job, **params})
        try:
            return await answer
        except Cancelled:
            self.request("cancel", {"job": job})
            answer.when_done(lambda: self.release_results(answer.value or {}))
            raise
        finally:
            self._on_progress = self._on_markers = None

    @contextlib.asynccontextmanager
    async def uploaded(self, name: str, source: IO[bytes]) -> AsyncIterator[int]:
        """Gives the file's number, and releases it afterwards."""
        size = source.seek(0, os.SEEK_END)
        source.seek(0)
        begun = self.request("upload/begin", {"name": name, "bytes": size})
        try:
            file: int = (await begun)["file"]
            unanswered: deque[Future[Json]] = deque()
            for offset in range(0, size, self.chunk_bytes):
                if len(unanswered) == _MAX_UNANSWERED_CHUNKS:
                    await unanswered.popleft()
                data = base64.b64encode(source.read(self.chunk_bytes)).decode()
                unanswered.append(self.request("upload/chunk", {"file": file, "offset": offset, "data": data}))
            for answer in unanswered:
                await answer
            yield file
        finally:
            begun.when_done(lambda: self._release(begun.value))

    async def download(self, result: Json, sink: IO[bytes]) -> None:
        offset = 0
        while offset < result["bytes"]:
            answer = await self.request("file/read", {"file": result["file"], "offset": offset})
            if not answer["data"]:
                raise Problem("The engine sent only a part of its result. Scan again.")
            offset += sink.write(base64.b64decode(answer["data"]))
        sink.flush()

    def release_results(self, answer: Json) -> None:
        for name in ("report", "lyrdb"):
            self._release(answer.get(name))

    def _release(self, holder: Json | None) -> None:
        if holder is not None:
            self.request("file/release", {"file": holder["file"]})

    def _receive(self, text: str) -> None:
        try:
            message = json.loads(text)
            answer = self._pending.pop(message["id"]) if "id" in message else None
        except (ValueError, KeyError, TypeError):
            self.close("it sent a message that answers no request")
            return
        if answer is None:
            if message.get("method") in ("scan/progress", "print/progress", "train/progress") and self._on_progress:
                self._on_progress(message["params"])
            elif message.get("method") == "scan/markers" and self._on_markers:
                self._on_markers(message["params"]["markers"])
        elif "error" in message:
            error = message["error"]
            answer.reject(EngineError(error["code"], error["message"], error.get("data")))
        else:
            answer.resolve(message["result"])

    def _fail_all(self, reason: str) -> None:
        self._loss = reason
        while self._pending:
            self._pending.popitem()[1].reject(self._explain_loss(reason))
