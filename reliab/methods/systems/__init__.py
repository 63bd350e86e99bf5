"""First-order reliability of systems of several limit states."""
