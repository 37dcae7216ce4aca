"""Internal. The open books, their backups and settings, and what belongs to this computer."""
