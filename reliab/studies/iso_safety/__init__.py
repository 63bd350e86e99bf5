"""Iso-safety lines and the lightest designs."""
