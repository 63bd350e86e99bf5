"""How formulations compare with tests, as tables and as a page."""
