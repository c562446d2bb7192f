"""The numerical replay, and the plain data that goes in and out of it. Units: km, s, rad, kg."""
