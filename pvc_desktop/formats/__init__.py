"""Internal. Clauses, contracts and statements as plain data, for TOML, JSON and the database alike."""
