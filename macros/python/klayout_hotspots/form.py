"""A dialog of labelled fields, each with a hint, that stays open until its input is right."""
from __future__ import annotations

import os
from typing import Any, Callable

import pya

from .dialogs import Dialog
from .problem import Problem
from .qt import plain_label, read
from .target import Target

MODEL_FILES = "Hotspot models (*.hsmodel);;All files (*)"
YAML_FILES = "YAML files (*.yaml *.yml);;All files (*)"


def text_of(line: Any) -> str:
    return str(read(line.text)).strip()


def full_path(text: str) -> str:
    """KLayout may start in another folder next time."""
    return os.path.abspath(os.path.expanduser(text))


def suggested_path(target: Target, name: str) -> str:
    return os.path.join(os.path.dirname(full_path(target.filename)) if target.filename else full_path("~"), name)


def path_to_write(line: Any, what: str) -> str:
    path = full_path(text_of(line))
    if not text_of(line) or os.path.isdir(path):
        raise Problem(f"Name a file for {what}.")
    if not os.path.isdir(os.path.dirname(path)):
        raise Problem(f"There is no folder {os.path.dirname(path)}.")
    return path


class Form(Dialog):
    def __init__(self, name: str, title: str, headline: str = "") -> None:
        super().__init__(name, title)
        if headline:
            self.add_text(headline, is_headline=True)
        self._chooser: Any = None
        self._rows = 0
        self._grid = pya.QGridLayout()
        self._grid.setColumnStretch(1, 1)
        self.column.addLayout(self._grid)

    def line(self, text: str, placeholder: str) -> Any:
        line = pya.QLineEdit(self.window)
        line.setText(text)
        line.setPlaceholderText(placeholder)
        return line

    def add_row(self, name: str, title: str, field: Any, hint: str,
                on_browse: Callable[[], None] | None = None) -> None:
        field.setObjectName(name)
        self._grid.addWidget(plain_label(self.window, title), self._rows, 0)
        self._grid.addWidget(field, self._rows, 1, 1, 2 if on_browse is None else 1)
        if on_browse is not None:
            button = pya.QPushButton("File…", self.window)
            button.setObjectName(f"{name}_file")
            button.setAutoDefault(False)
            button.clicked = on_browse
            self._grid.addWidget(button, self._rows, 2)
        label = plain_label(self.window, hint)
        label.setWordWrap(True)
        label.setStyleSheet("color: #707070; margin-bottom: 8px")
        self._grid.addWidget(label, self._rows + 1, 1, 1, 2)
        self._rows += 2

    def browse(self, title: str, line: Any, patterns: str, is_new: bool = False) -> None:
        start = text_of(line) if is_new else os.path.dirname(text_of(line))
        self._chooser = pya.QFileDialog(self.window, title, start, patterns)
        if is_new:
            self._chooser.setAcceptMode(pya.QFileDialog.AcceptSave)
            # The form asks that itself, since a name may also be typed.
            self._chooser.setOption(pya.QFileDialog.DontConfirmOverwrite, True)
        else:
            self._chooser.setFileMode(pya.QFileDialog.ExistingFile)
        self._chooser.fileSelected = lambda path: line.setText(path)
        self._chooser.open()

    def finish(self, button: str, submit: Callable[[], None]) -> None:
        """A Problem that `submit` raises is shown in the form."""
        mistake = plain_label(self.window)
        mistake.setObjectName("mistake")
        mistake.setWordWrap(True)
        mistake.setStyleSheet("color: #d03030")
        self.column.addWidget(mistake)
        self.column.addStretch(1)

        def fit() -> None:
            width = read(self.window.width)
            self.window.resize(width, max(read(self.window.height), self.window.heightForWidth(width)))

        def accept() -> None:
            try:
                submit()
            except Problem as problem:
                mistake.setText(str(problem))
                fit()
            else:
                self.window.accept()

        self.add_buttons(button, accept)
        self.window.resize(600, 0)
        fit()
