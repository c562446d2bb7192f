"""The judges: all that holds the planner to the replay, or the replay to an outside source."""
