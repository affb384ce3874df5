"""Reads a problem that is typed as algebra, the way a book prints it."""
