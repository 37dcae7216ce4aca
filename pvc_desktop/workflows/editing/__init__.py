"""Internal. Items and lots as rows of text in a grid."""
