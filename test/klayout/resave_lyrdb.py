"""Saves the marker database `path` as `out`, in KLayout's own spelling."""
import pya

database = pya.ReportDatabase("")
database.load(globals()["path"])
database.save(globals()["out"])
