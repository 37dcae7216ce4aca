"""Internal. The Indices page."""
