"""Internal. Index values from sheets: the publishers' and people's own."""
