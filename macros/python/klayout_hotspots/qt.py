"""What differs between the builds of KLayout's Qt binding."""
from typing import Any

import pya


def read(getter: Any) -> Any:
    """A Qt getter is an attribute in some builds, and a method in others."""
    return getter() if callable(getter) else getter


def main_window() -> Any:
    return pya.Application.instance().main_window()


def plain_label(parent: Any, text: str = "") -> Any:
    """Qt would take a cell named <b> for markup."""
    label = pya.QLabel(parent)
    label.setTextFormat(pya.Qt.PlainText)
    label.setText(text)
    return label
