"""The `[responses]` table: linear responses to the sea."""
