"""The cheapest plan in time. docs/methods.md says over which family of plans it is optimal.

Between goals the spacecraft is in a known `slot`, which is given as an orbit at the epoch. So all that matters about a
partial plan is when it got there and what it spent, and one that is both later and dearer than another is dropped.
"""
