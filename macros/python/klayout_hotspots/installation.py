"""What `engine install-plugin` recorded. A program started from a dock or a menu has no shell's PATH."""
import json
from pathlib import Path
from typing import Dict, List, NamedTuple

from .problem import Problem

REINSTALL = 'In a terminal, run "engine install-plugin" again'

_PATH = Path(__file__).parent.parent.parent / "installation.json"

# The engine's `presets`, `technologies` and `learners`, for the dialogs to offer.
Choices = Dict[str, List[str]]


class Installation(NamedTuple):
    version: str
    node: str
    engine: str
    choices: Choices


def read_installation() -> Installation:
    try:
        record = json.loads(_PATH.read_text(encoding="utf-8"))
        return Installation(record["version"], record["node"], record["engine"], record["choices"])
    except (OSError, ValueError, KeyError, TypeError):
        raise Problem(f"{_PATH} is missing or damaged.\n\n{REINSTALL}, and restart KLayout.") from None


def _version_on_disk() -> str:
    try:
        return read_installation().version
    except Problem:
        return "unknown"


# The version of the code that is running. A later install does not change it.
VERSION = _version_on_disk()


def find_engine() -> Installation:
    """Reads the record at each start, so that repairing the paths needs no restart."""
    installation = read_installation()
    if not Path(installation.node).is_file():
        raise Problem(f"Node.js is no longer at {installation.node}.\n\n"
                      f"Install Node.js 20 or later. {REINSTALL}, and then scan.")
    if not Path(installation.engine).is_file():
        raise Problem(f"The engine is no longer at {installation.engine}.\n\n"
                      f"Install klayout-hotspots. {REINSTALL}, and then scan.")
    return installation
