"""The tables that ask for a design: iso-safety lines, an optimum, or partial factors."""
