"""Internal. Widgets and habits that every page shares."""
