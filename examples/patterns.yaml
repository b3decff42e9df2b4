format: 1
patterns:
  - name: p-b1bee448
    severity: error
    note: Captured from example.gds at (3.2475, 3.1125).
    layer: 1/0
    window: [-0.3, -0.3, 0.3, 0.3]
    marker: [-0.03, -0.03, 0.03, 0.03]
    tolerance: 0.002
    shapes:
      - [-0.3, -0.053, -0.233, 0.247]
      - [0.237, -0.053, 0.3, 0.247]
      - [-0.038, -0.038, 0.092, 0.247]
  - name: p-368f4a0b
    severity: error
    note: Captured from example.gds at (2.305, 2.63).
    layer: 1/0
    window: [-0.3, -0.3, 0.3, 0.3]
    marker: [-0.03, -0.03, 0.03, 0.03]
    tolerance: 0.002
    shapes:
      - [-0.3, -0.15, -0.04, 0.15]
      - [0.04, -0.15, 0.3, 0.15]
