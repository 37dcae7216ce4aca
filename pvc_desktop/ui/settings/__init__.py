"""Internal. The Settings page."""
