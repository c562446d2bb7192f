"""What the figures, the animation and the page draw with."""
