"""A service life: each design in each year, and when to inspect it."""
