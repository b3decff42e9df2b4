"""What a scan asks when the layout does not show its technology. Each answer is a set of parameters for the scan."""
from __future__ import annotations

from typing import Any

import pya

from .connection import Json
from .dialogs import Dialog, fill_ticks, ticked
from .qt import read
from .tasks import Future

LAYER_QUESTION, TECHNOLOGY_QUESTION = "hotspots_layers", "hotspots_technology"


def ask_layers(layout_name: str, layers: list[str], names: dict[str, str], technologies: list[str]) -> Future[Json]:
    """`technologies` are those that the layout could be of. The answer is empty if the user declines."""
    answer: Future[Json] = Future()
    dialog = Dialog(LAYER_QUESTION, "Hotspots")
    dialog.add_text("Which layers should be checked?", is_headline=True)
    dialog.add_text(f"{layout_name} matches no built-in technology{' for certain' if technologies else ''}. "
                    "Your choice holds for this view. Layers selected in the layer panel win over ticked ones.")
    options = _add_options(dialog, [*(f"All layers of {name}" for name in technologies), "The layers ticked below"])
    options.setVisible(bool(technologies))
    choices = pya.QListWidget(dialog.window)
    choices.setObjectName("layers")
    fill_ticks(choices, [(f"{layer}   {names.get(layer, '')}".strip(), len(layers) == 1) for layer in layers])
    dialog.column.addWidget(choices)

    def chosen() -> Json:
        index, picked = read(options.currentIndex), ticked(choices, layers)
        if index < len(technologies):
            return {"technology": technologies[index]}
        return {"fallback_layers": picked} if picked else {}

    def show_choice() -> None:
        choices.setEnabled("technology" not in chosen())
        button.setEnabled(bool(chosen()))

    button = dialog.add_buttons("Scan", lambda: answer.resolve(chosen()))
    choices.itemChanged = lambda: show_choice()
    options.currentTextChanged = lambda: show_choice()
    show_choice()
    dialog.window.rejected = lambda: answer.resolve({})
    dialog.window.resize(400, 360)
    dialog.show()
    return answer


def ask_technology(why: str, technologies: list[str]) -> Future[Json]:
    """The answer is empty if the user declines."""
    answer: Future[Json] = Future()
    dialog = Dialog(TECHNOLOGY_QUESTION, "Hotspots")
    dialog.column.setSpacing(12)
    dialog.add_text("Which technology is this?", is_headline=True)
    dialog.add_text(f"{why}\n\nA guess can take a fault for the rule, and pass it. Your choice holds for this view. "
                    "Settings can name a technology, a process or a deck for every scan.")
    options = _add_options(dialog, [*technologies, "Another: guess the process from the shapes"])
    answers: list[Json] = [*({"technology": name} for name in technologies), {"refuse_guess": False}]
    dialog.add_buttons("Scan", lambda: answer.resolve(answers[read(options.currentIndex)]))
    dialog.window.rejected = lambda: answer.resolve({})
    dialog.window.resize(480, dialog.window.heightForWidth(480))
    dialog.show()
    return answer


def _add_options(dialog: Dialog, titles: list[str]) -> Any:
    options = pya.QComboBox(dialog.window)
    options.setObjectName("technology")
    options.addItems(titles)
    dialog.column.addWidget(options)
    return options
