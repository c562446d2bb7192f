"""Closed-form mechanics, the mission's steps and the planner. Units: km, s, rad, kg."""
