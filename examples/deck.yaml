# engine batch examples/example.gds --deck examples/deck.yaml
# The limits and the overlay are those of an imagined fab, and are tighter than the defaults.
format: 1
technology: nangate45
fail_on: warning
stack: { overlay_nm: 7 }
thresholds: { end_cap_nm: 45, via_coverage_percent: 78 }
layers:
  - layer: 1/0
    thresholds: { bridge_nm: 66 }
    # A fix may move an edge of active only if it knows how far to stay from the outlines of wells and implants.
    wells:
      - { layer: 2/0, distance: 0.055 }
      - { layer: 3/0, distance: 0.055 }
      - { layer: 4/0, distance: 0.02 }
      - { layer: 5/0, distance: 0.02 }
  - layer: 9/0
  - layer: 10/0
  - layer: 11/0
  - layer: 12/0
  - layer: 13/0
  - layer: 14/0
  - layer: 15/0
