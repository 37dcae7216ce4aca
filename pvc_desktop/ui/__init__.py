"""Internal. The window: it asks and shows, with no arithmetic and no SQL."""
