"""Checks of a whole job that belong to no one table."""
