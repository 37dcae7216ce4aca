"""Internal. The Contracts page."""
