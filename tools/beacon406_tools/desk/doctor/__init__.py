"""`beacon406 doctor`: examine a board, and say what to do about what is wrong."""
