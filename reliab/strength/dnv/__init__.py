"""Buckling by DNV's recommended practices C201 and C202, in N, mm and MPa.

Compression and external pressure are positive. The standards' texts were not available, so the
formulas and their numbers follow programs and publications that implement them.
"""
