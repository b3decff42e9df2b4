"""Tools > Hotspots > Suggest fix: shows which edges to move for the selected marker, and moves them if asked to."""
from __future__ import annotations

from functools import partial
from typing import Callable

from . import browser, dialogs
from .connection import Json
from .engine import Engine
from .form import Form, text_of
from .jobs import Jobs, JobMessages
from .origin import layout_warning
from .overlay import Overlay
from .patching import apply_patches, why_not_editable
from .problem import EngineError, Problem
from .results import Result, Results
from .review_marks import values_of
from .settings import parse_number
from .snapshot import NUMBER_THEM, digest_of, snapshot, unnumbered_layers
from .spots import Spot, boxes_of, items_of
from .target import Target

_MESSAGES = JobMessages(
    running="A fix is being looked for.",
    failed="There is no fix to show.",
    failed_status="no fix",
    stopped="It was stopped.\n\nThe layout is as it was.",
)
_PREVIEW = "hotspots_fix"


def _is_simulated(result: Result, spot: Spot) -> bool:
    if result.origin is None:
        return spot.kind in result.fixable_kinds
    items = items_of(result, [spot]).values()
    return any(values_of(result.database, item).get("detector") == "physics" for item in items)


class RulesDialog(Form):
    def __init__(self, layer: str, on_rules: Callable[[Json], None]) -> None:
        super().__init__("hotspots_rules", "Design Rules", f"A fix must keep the rules of layer {layer}")
        lines = {name: self.line("", "") for name in ("width", "space")}
        self.add_row("width", "Minimum width", lines["width"], "In µm.")
        self.add_row("space", "Minimum space", lines["space"],
                     "In µm. A deck can state both for good, and the other layers.")

        def submit() -> None:
            rules = {f"min_{name}_um": parse_number(text_of(line), lambda um: 0.001 <= um <= 10,
                                                    "a length from 0.001 to 10 µm") for name, line in lines.items()}
            if None in rules.values():
                raise Problem("Give both lengths.")
            on_rules(rules)

        self.finish("Suggest fix", submit)


class FixAction:
    def __init__(self, engine: Engine, results: Results, jobs: Jobs) -> None:
        self._engine, self._results, self._jobs = engine, results, jobs
        self._overlay = Overlay()
        # The rules that the user gave, by the layout's name and the layer. They last until KLayout ends.
        self._rules: dict[tuple[str, str], Json] = {}

    def ask(self) -> None:
        if not self._jobs.prepare_to_start():
            return
        dialogs.dismiss(_PREVIEW)
        try:
            result = browser.result_in_view(self._results)
            spot = result and browser.selected_spot(result)
            if not result or not spot:
                raise Problem("No marker is selected.\n\nScan, and select one in the marker browser.")
            if not _is_simulated(result, spot):
                raise Problem("The simulator did not find this marker, so it cannot try a fix.")
            self._jobs.start(_MESSAGES, result.target.cell_name, partial(self._suggest, result, spot))
        except Exception as error:
            self._jobs.fail(_MESSAGES, error)

    async def _suggest(self, result: Result, spot: Spot) -> None:
        target = result.target
        if result not in self._results.all():
            raise Problem("The markers were unloaded or replaced.\n\nChoose Suggest fix again.")
        box = boxes_of(result, [spot])[0]
        rules: Json = self._rules.get((target.layout_name, spot.layer), {})
        params = {**result.simulator_params(), **rules, "cell": target.cell_name,
                  "layer": spot.layer, "kind": spot.kind, "box_um": [box.left, box.bottom, box.right, box.top]}
        if spot.is_weak:
            params["severity"] = "info"
        if names := unnumbered_layers(target):
            # Those layers may hold vias or pins.
            raise Problem(f"A fix must know the other layers, and these have no number: {names}.\n\n{NUMBER_THEM}")
        # An edit shows wherever its cell is placed, also above the scanned one.
        with snapshot(target, all_cells=True) as oasis:
            digest = digest_of(oasis)
            connection = await self._engine.connect()
            async with connection.uploaded(target.layout_name, oasis) as layout:
                self._jobs.status.working("looking for a fix")
                try:
                    hint = await connection.run_job("fix", {**params, "layout": layout})
                except EngineError as error:
                    if error.code != EngineError.NO_RULES:
                        raise
                    self._ask_rules(result, spot)
                    return
        warning = layout_warning(result.origin, target)
        if not hint["moves"]:
            raise Problem(f"{hint['text']}\n\n{warning}".strip())
        if not target.is_open():
            raise Problem("The layout was closed.")
        self._jobs.status.finished("fix suggested", lambda: dialogs.show_message("The last fix", hint["text"]))
        self._preview(target, hint, digest, warning)

    def _ask_rules(self, result: Result, spot: Spot) -> None:
        def go_on(rules: Json) -> None:
            self._rules[result.target.layout_name, spot.layer] = rules
            self._jobs.start_from_form(_MESSAGES, result.target.cell_name, lambda: self._suggest(result, spot))

        self._jobs.status.finished("the rules are not known", self.ask)
        RulesDialog(spot.layer, go_on).show()

    def _preview(self, target: Target, hint: Json, digest: str, layout_note: str) -> None:
        shared = {patch["cell"]: patch["placements"] for patch in hint["patches"] if patch["placements"] > 1}
        warnings = [f"Warning: {cell} is placed {count:,} times, and all of them change."
                    for cell, count in shared.items()]
        refusal = why_not_editable(target, hint["patches"])
        dialog = dialogs.Dialog(_PREVIEW, "Hotspots")
        dialog.column.setSpacing(12)
        dialog.add_text(" ".join(warnings) or "Suggested fix", is_headline=True)
        dialog.add_text(f"{hint['text']}\n\nGreen is added, and magenta taken away. {refusal or 'Undo takes it back.'}")
        if layout_note:
            dialog.add_warning(layout_note)

        def accept() -> None:
            dialog.window.accept()
            try:
                self._apply(target, hint, digest)
            except Exception as error:
                dialogs.show_failure("The fix was not applied.", error)

        dialog.add_buttons("Apply", accept).setEnabled(refusal is None)
        dialog.window.finished = lambda: self._overlay.clear()
        dialog.window.resize(480, dialog.window.heightForWidth(480))
        dialog.show()
        dialogs.move_to_corner(dialog)
        self._overlay.draw_fix(target.view, target.placements(), hint["moves"])

    def _apply(self, target: Target, hint: Json, digest: str) -> None:
        with snapshot(target, all_cells=True) as oasis:
            if digest_of(oasis) != digest:
                raise Problem("The layout has changed since the fix was found.\n\nChoose Suggest fix again.")
        apply_patches(target, hint["patches"])
        self._jobs.status.finished("fix applied; Scan visible area checks it",
                                   lambda: dialogs.show_message("Applied.", hint["text"]))
