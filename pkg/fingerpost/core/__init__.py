"""Results, errors, limits and the reading of text. Nothing here does I/O."""
