"""Internal. The working panel, and the forms that shape a working."""
