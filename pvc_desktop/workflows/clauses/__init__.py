"""Internal. The user's own clauses and series, and drafts of them from text."""
