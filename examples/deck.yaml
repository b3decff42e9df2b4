# engine batch examples/example.gds --deck examples/deck.yaml
format: 1
fail_on: warning
layers:
  - layer: 1/0
    name: metal1
    # The rules allow a finer pitch than the cells are drawn at, and the pitch chooses the scanner.
    pitch: 0.11
    min_width: 0.036
    min_space: 0.036
