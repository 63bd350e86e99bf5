"""The `[limit_state]` table."""
