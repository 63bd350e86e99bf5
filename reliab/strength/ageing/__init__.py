"""Corrosion, the growth of cracks and their detection, in mm, MPa and years."""
