"""The `[frame]` table."""
