"""Internal. The Clauses page."""
