"""Times one click, for test/bench/plugin.ts. It runs in the namespace of editor_driver.py.

A stall is a gap between two beats of a timer, less the time in KLayout's write, load and show calls.
"""
import os
import time

import pya
from klayout_hotspots import database_file, results, scanning, snapshot
from klayout_hotspots.categories import marker_count  # noqa: F401


class Stopwatch:
    def __init__(self):
        self.is_in_klayout = False
        self.timer = pya.QTimer()
        self.timer.timeout = self.beat
        self.count_bytes()
        self.charge(snapshot, "_write", "write")
        self.charge(snapshot, "clip_of", "write")
        self.charge(database_file, "load", "load")
        self.charge(results.Results, "put", "show")
        self.charge(scanning, "open_browser", "show")

    def count_bytes(self):
        write = snapshot._write

        def counted(layout, path, options):
            write(layout, path, options)
            self.times["sent"] += os.path.getsize(path)

        snapshot._write = counted

    def charge(self, owner, name, account):
        call = getattr(owner, name)

        def timed(*args):
            began, self.is_in_klayout = time.monotonic(), True
            try:
                return call(*args)
            finally:
                spent, self.is_in_klayout = time.monotonic() - began, False
                self.times[account] += spent
                self.last_beat += spent
                self.times["total"] = time.monotonic() - self.clicked

        setattr(owner, name, timed)

    def click(self, action):
        self.times = dict.fromkeys(("total", "stall", "write", "load", "show", "sent"), 0)
        self.clicked = self.last_beat = time.monotonic()
        self.timer.start(5)
        action.trigger()

    def beat(self):
        if not self.is_in_klayout:
            now = time.monotonic()
            self.times["stall"] = max(self.times["stall"], now - self.last_beat)
            self.last_beat = now

    def stop(self):
        self.timer.stop()
        return self.times


stopwatch = Stopwatch()
