"""Internal. Items and lots from sheets, as text by field."""
