"""Users' files and what they type: text, numbers, units, spreadsheets and the keys of a table."""
