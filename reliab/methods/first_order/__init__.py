"""FORM: the search for each design's design points, and for other ways to fail."""
