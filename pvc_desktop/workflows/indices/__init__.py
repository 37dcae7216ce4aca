"""Internal. Index values: typed, or imported from sheets and circulars."""
