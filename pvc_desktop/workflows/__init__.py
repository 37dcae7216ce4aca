"""Internal. What a user does, one transaction each. The window and the command both call these."""
