"""A cell with its hierarchy and unsaved edits, as OASIS in a private temporary file."""
from __future__ import annotations

import contextlib
import hashlib
import os
import shutil
import tempfile
from typing import IO, Any, Iterator

import pya

from .clip import clip_of
from .problem import Problem
from .target import Target, layer_number

NUMBER_THEM = "Give them numbers with Edit ▸ Layer ▸ Edit Layer Specification."


def unnumbered_layers(target: Target) -> str:
    """The names of the drawn layers that have no number, and so are not sent. It is empty if there are none."""
    return ", ".join(info.name for _, info in drawn_layers(target) if layer_number(info) is None and info.name)


def unnumbered_layers_note(target: Target) -> str | None:
    names = unnumbered_layers(target)
    return f"Not checked, since they have a name and no number: {names}. {NUMBER_THEM}" if names else None


@contextlib.contextmanager
def snapshot(target: Target, all_cells: bool = False, clip_box: Any = None) -> Iterator[IO[bytes]]:
    """With `clip_box`, in database units, it has only what touches that."""
    layout, layers = target.layout, _numbered_layers(target, all_cells)
    options = _options(layers)
    if clip_box is not None:
        layout = clip_of(target.cell(), layers, clip_box)
    elif not all_cells:
        options.select_cell(target.cell().cell_index())
    folder = tempfile.mkdtemp(prefix="hotspots-")
    try:
        path = os.path.join(folder, "cell.oas")
        _write(layout, path, options)
        with open(path, "rb") as file:
            # Except on Windows an open file needs no name, and then not even a crash leaves it behind.
            shutil.rmtree(folder, ignore_errors=True)
            yield file
    finally:
        shutil.rmtree(folder, ignore_errors=True)


def digest_of(file: IO[bytes]) -> str:
    file.seek(0)
    digest = hashlib.sha256()
    while chunk := file.read(1 << 20):
        digest.update(chunk)
    return digest.hexdigest()


def drawn_layers(target: Target) -> list[tuple[int, Any]]:
    cell, layout = target.cell(), target.layout
    return [(index, layout.get_info(index)) for index in layout.layer_indexes()
            if not cell.bbox_per_layer(index).empty()]


def _numbered_layers(target: Target, all_cells: bool) -> list[tuple[int, Any]]:
    # The writer would make up numbers for the other layers, and those may mean something in the technology.
    layers = [(index, info) for index, info in drawn_layers(target) if layer_number(info) is not None]
    if not layers:
        advice = unnumbered_layers_note(target) or "Show another cell, and scan again."
        raise Problem(f"The cell {target.cell_name} has no shapes on a numbered layer.\n\n{advice}")
    if not all_cells:
        return layers
    return [(index, info) for index, info in zip(target.layout.layer_indexes(), target.layout.layer_infos())
            if layer_number(info) is not None]


def _options(layers: list[tuple[int, Any]]) -> Any:
    options = pya.SaveLayoutOptions()
    options.format = "OASIS"
    options.deselect_all_layers()
    for index, info in layers:
        options.add_layer(index, info)
    options.write_context_info = False
    options.oasis_compression_level = 0
    options.oasis_write_cblocks = False
    options.oasis_permissive = True
    # Otherwise a space or an umlaut in a cell's name becomes an asterisk.
    options.oasis_substitution_char = ""
    return options


def _write(layout: Any, path: str, options: Any) -> None:
    try:
        layout.write(path, options)
    except RuntimeError as error:
        raise Problem(f"KLayout did not write the cell for the engine: {error}\n\n"
                      f"Check that {tempfile.gettempdir()} has room, and scan again.") from None
