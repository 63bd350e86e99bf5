"""The collapse of frames."""
