"""A campaign of planted faults, which asks whether a fault in the planner can ever earn a PASS.

Run it with `python -m benchmarks.mutants`. It needs `fork` and `/proc`, and so runs on Linux.
"""
