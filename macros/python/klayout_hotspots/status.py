"""A job's progress, and then its outcome, in the status bar."""
from __future__ import annotations

from typing import Any, Callable

import pya

from .connection import Json
from .qt import main_window, plain_label, read

_STEPS = 1000
_MAX_CHARACTERS = 90


def counted(count: int, noun: str, plural: str = "") -> str:
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


class Status:
    def __init__(self, on_stop: Callable[[], None]) -> None:
        self._on_details: Callable[[], None] = lambda: None
        bar = read(main_window().statusBar)
        self._panel = pya.QWidget(bar)
        self._panel.setObjectName("hotspots_status")
        self._row = pya.QHBoxLayout(self._panel)
        self._row.setContentsMargins(0, 0, 0, 0)
        self._label = self._add("text", plain_label(self._panel))
        self._progress = self._add("progress", pya.QProgressBar(self._panel))
        self._progress.setFixedWidth(140)
        self._stop = self._add_button("Stop", on_stop)
        self._details = self._add_button("Details", lambda: self._on_details())
        bar.addPermanentWidget(self._panel)
        self._panel.hide()

    def working(self, text: str, share: float | None = None) -> None:
        self._progress.setRange(0, 0 if share is None else _STEPS)
        self._progress.setValue(round(_STEPS * (share or 0)))
        self._show(text, is_working=True)

    def progress(self, update: Json) -> None:
        index, count = update["layer_index"], update["layer_count"]
        which = f" ({index + 1} of {count})" if count > 1 else ""
        self.working(f"layer {update['layer']}{which}, {counted(update['markers'], 'marker')} so far",
                     (index + update["done"] / max(update["total"], 1)) / count)

    def finished(self, text: str, on_details: Callable[[], None]) -> None:
        self._on_details = on_details
        self._show(text, is_working=False)

    def _add(self, name: str, widget: Any) -> Any:
        widget.setObjectName(name)
        self._row.addWidget(widget)
        return widget

    def _add_button(self, title: str, on_click: Callable[[], None]) -> Any:
        button = pya.QToolButton(self._panel)
        button.setText(title)
        button.clicked = lambda: on_click()
        return self._add(title.lower(), button)

    def _show(self, text: str, is_working: bool) -> None:
        # A long label would widen the whole window.
        self._label.setText(f"Hotspots: {text[:_MAX_CHARACTERS]}{'…' if len(text) > _MAX_CHARACTERS else ''}")
        self._progress.setVisible(is_working)
        self._stop.setVisible(is_working)
        self._details.setVisible(not is_working)
        self._panel.show()
