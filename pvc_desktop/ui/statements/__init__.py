"""Internal. The Statements page."""
