# Three range patterns after Yao, Sinha, Chiang, Hong and Cai, "Efficient Process-Hotspot Detection Using Range Pattern
# Matching". They are for a 65 nm metal layer. Staircase has the paper's ranges. For Mountain and Rocket its text gives
# only the arrangement, so their ranges are ours.
format: 1
patterns:
  - name: staircase
    note: Two line ends face each other across a third line.
    layer: any
    rectangles: [low, middle, high]
    open: [left, right]
    ranges:
      - { length: low.height, min: 0.09, max: 0.15, optimal: 0.09 }
      - { length: middle.height, min: 0.09, max: 0.15, optimal: 0.09 }
      - { length: high.height, min: 0.09, max: 0.15, optimal: 0.09 }
      - { length: middle.bottom - low.top, min: 0.09, max: 0.15, optimal: 0.09 }
      - { length: high.bottom - middle.top, min: 0.09, max: 0.15, optimal: 0.09 }
      - { length: middle.width, min: 0.2, max: 0.5 }
      - { length: high.left - low.right, min: -0.05, max: 0.05 }
      - { length: low.left - middle.left, is: 0 }
      - { length: high.right - middle.right, is: 0 }
      - { length: low.width, min: 0.1 }
      - { length: high.width, min: 0.1 }

  - name: mountain
    note: A line ends inside a U.
    layer: any
    rectangles: [west, base, east, peak]
    open: [top]
    ranges:
      - { length: west.width, min: 0.09, max: 0.15, optimal: 0.09 }
      - { length: peak.width, min: 0.09, max: 0.15, optimal: 0.09 }
      - { length: east.width, min: 0.09, max: 0.15, optimal: 0.09 }
      - { length: base.height, min: 0.09, max: 0.15, optimal: 0.09 }
      - { length: peak.left - west.right, min: 0.09, max: 0.15, optimal: 0.09 }
      - { length: east.left - peak.right, min: 0.09, max: 0.15, optimal: 0.09 }
      - { length: peak.bottom - base.top, min: 0.09, max: 0.15, optimal: 0.09 }
      - { length: peak.height, is: 0.1 }
      - { length: base.left - west.left, is: 0 }
      - { length: base.right - east.right, is: 0 }
      - { length: west.bottom - base.bottom, is: 0 }
      - { length: east.bottom - base.bottom, is: 0 }
      - { length: west.top - peak.top, is: 0 }
      - { length: east.top - peak.top, is: 0 }

  - name: rocket
    note: A line runs on between two that end side by side.
    layer: any
    rectangles: [west, body, east]
    open: [bottom, top]
    ranges:
      - { length: west.width, min: 0.09, max: 0.15, optimal: 0.09 }
      - { length: body.width, min: 0.09, max: 0.15, optimal: 0.09 }
      - { length: east.width, min: 0.09, max: 0.15, optimal: 0.09 }
      - { length: body.left - west.right, min: 0.09, max: 0.15, optimal: 0.09 }
      - { length: east.left - body.right, min: 0.09, max: 0.15, optimal: 0.09 }
      - { length: west.height, min: 0.1, max: 0.2 }
      - { length: east.height, min: 0.1, max: 0.2 }
      - { length: body.height, is: 0.4 }
      - { length: west.bottom - body.bottom, is: 0 }
      - { length: east.bottom - body.bottom, is: 0 }
