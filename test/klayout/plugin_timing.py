"""Times one click, for test/bench/plugin.ts. It runs in the namespace of editor_driver.py.

A stall is a gap between two beats of a timer, less the time in KLayout's write, load and show calls.
"""
import time

import pya
from klayout_hotspots import results, scanning, snapshot


class Stopwatch:
    def __init__(self):
        self.is_in_klayout = False
        self.timer = pya.QTimer()
        self.timer.timeout = self.beat
        self.charge(snapshot, "_write", "write")
        self.charge(results, "_load", "load")
        self.charge(results.Results, "put", "show")
        self.charge(scanning, "open_browser", "show")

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
        self.times = dict.fromkeys(("total", "stall", "write", "load", "show"), 0)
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
