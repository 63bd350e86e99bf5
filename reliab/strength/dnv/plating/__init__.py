"""Plates, stiffened panels and girders by DNV-RP-C201, Part 1."""
