"""Tools > Hotspots: sends the current cell to the engine, and shows what it finds."""
import pya


def start() -> None:
    # Autorun macros also run in batch mode, and in builds without Qt, where the other modules cannot be imported.
    if hasattr(pya, "QTcpSocket") and pya.Application.instance().main_window() is not None:
        from . import menu
        menu.install()
