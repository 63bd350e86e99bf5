"""Failure over the years of a service life, and what evidence says of it."""
