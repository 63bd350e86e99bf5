"""The one reader of CSV and xlsx tables, however they are laid out."""
