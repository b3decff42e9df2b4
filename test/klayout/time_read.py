"""Prints the seconds that KLayout takes to read `path`."""
import time

import pya

started = time.perf_counter()
layout = pya.Layout()
layout.read(globals()["path"])
print(round(time.perf_counter() - started, 3))
