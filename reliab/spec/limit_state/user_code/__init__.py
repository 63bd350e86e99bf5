"""Limit states that users write themselves: a Python function or an external solver."""
