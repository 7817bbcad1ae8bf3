"""What is built, and what drives on it."""
