"""The release number, which every result store records."""

__version__ = "0.2.0"
