"""Other tools' files: TLE, CCSDS messages, CZML and CSV."""
