"""The sections that give a design: iso-safety, the rule, partial factors and optima."""
