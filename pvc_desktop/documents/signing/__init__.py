"""Internal. Digital signatures, from a .pfx file or a USB token."""
