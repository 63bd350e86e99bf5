"""The arithmetic that a job can type."""
