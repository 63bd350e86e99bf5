"""A design rule's own verdict, beside β."""
