"""What `engine install-plugin` recorded. A program started from a dock or a menu has no shell's PATH."""
import json
from pathlib import Path
from typing import NamedTuple

from .problem import Problem

REINSTALL = 'In a terminal, run "engine install-plugin" again'

_PATH = Path(__file__).parent.parent.parent / "installation.json"


class Installation(NamedTuple):
    version: str
    node: str
    engine: str


def _read() -> Installation:
    try:
        record = json.loads(_PATH.read_text(encoding="utf-8"))
        return Installation(record["version"], record["node"], record["engine"])
    except (OSError, ValueError, KeyError, TypeError):
        raise Problem(f"{_PATH} is missing or damaged.\n\n{REINSTALL}, and restart KLayout.") from None


def _version_on_disk() -> str:
    try:
        return _read().version
    except Problem:
        return "unknown"


# Of the code that is running, which a later install does not change.
VERSION = _version_on_disk()


def find_engine() -> Installation:
    """Read for each start, so that repairing the paths needs no restart."""
    installation = _read()
    if not Path(installation.node).is_file():
        raise Problem(f"Node.js is no longer at {installation.node}.\n\n"
                      f"Install Node.js 20 or later. {REINSTALL}, and then scan.")
    if not Path(installation.engine).is_file():
        raise Problem(f"The engine is no longer at {installation.engine}.\n\n"
                      f"Install klayout-hotspots. {REINSTALL}, and then scan.")
    return installation
