"""Planners that need the integrator. They share no code with the checks."""
