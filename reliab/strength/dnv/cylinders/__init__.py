"""Cylinders by DNV-RP-C202, with or without internal stringers and rings.

Each check has a usage, which is the rule's verdict, and each way to fail also has a U, by which all
loads are divided to reach its limit with no material factor. docs/reference/dnv_cylinders.md says
how well each formula is confirmed.
"""
