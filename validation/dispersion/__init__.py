"""Monte Carlo: fly a plan many times, with errors. States here are columns of six rows, one column to a run."""
