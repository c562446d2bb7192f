"""Validation suites: published figures, peers, and random missions."""
