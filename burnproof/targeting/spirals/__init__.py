"""Low thrust: the averaged optimum is planned again as the flight goes on, and the last turns are shot for."""
