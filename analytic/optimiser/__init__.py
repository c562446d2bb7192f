"""The cheapest plan in time. docs/methods.md says over which family of plans it is optimal.

Between goals the spacecraft rides with a known body: a target, or a slot beside one. So all that matters about a
partial plan is when it got there and what it spent, and one that is both later and dearer than another is dropped.
"""
