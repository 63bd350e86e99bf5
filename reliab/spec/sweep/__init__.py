"""The `[sweep]` table: the dimensions of the design space."""
