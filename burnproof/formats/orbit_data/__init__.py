"""Other tools' orbits, coming in: TLE and CCSDS messages, with their frames and time systems."""
