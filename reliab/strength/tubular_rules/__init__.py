"""Tubular members by NORSOK N-004 (2013), section 6.3, and ISO 19902:2007, clause 13.

The standards' texts were not consulted. The formulas and their numbers are those of programs that
implement them. Units are N, mm and MPa, and compression and external pressure are positive.
"""
