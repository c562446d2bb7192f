"""The colours that every picture uses."""

# Okabe and Ito's colours, which readers with any common colour blindness can tell apart.
PALETTE = ("#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#D55E00", "#000000")
BLUE, ORANGE, GREEN, _, _, RED, _ = PALETTE
INK, GREY, GLOBE, FLAME = "#222222", "#808080", "#C9DCEA", "#F8E2B2"
TARGET_NAME = "#555555"
THRUST = "#F5C35E"  # a thrust arc in space, where FLAME would be too faint
LAND, COAST, SEA = "#F1EEE4", "#A9B4BC", "#E9F1F7"
