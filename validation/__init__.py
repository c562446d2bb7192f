"""Checks and the verdict, and everything else that holds the planner to the replay or to an outside source."""
