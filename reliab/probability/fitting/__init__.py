"""Distributions from measurements, with an allowance for the size of the sample."""
