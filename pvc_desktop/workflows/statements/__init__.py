"""Internal. Issuing, signing, sending and verifying statements."""
