"""Internal. A contract with its lots and history: reading it, adding it up and changing it."""
