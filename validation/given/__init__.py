"""A given plan: another's burns, matched to the mission's steps and judged by its goals. No planner has a part."""
