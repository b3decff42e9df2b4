<?xml version="1.0" encoding="utf-8"?>
<salt-grain>
 <name>klayout_hotspots</name>
 <!-- engine install-plugin fills in the engine's version. -->
 <version></version>
 <api-version>0.28</api-version>
 <title>Hotspots</title>
 <doc>Finds the places in a layout that pass DRC and still print badly. See Tools / Hotspots.</doc>
 <license>MIT</license>
</salt-grain>
