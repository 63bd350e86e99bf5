"""The `[variables]` table, and the ways in which people state a random variable."""
