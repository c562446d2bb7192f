"""A cheap plan in time: the best of a closed-form family, refined by free impulses (docs/methods/optimisation.md).

Between goals the spacecraft is in a known `slot`, which is given as an orbit at the epoch. So all that matters about a
partial plan is when it got there and what it spent, and one that is both later and dearer than another is dropped.
"""
