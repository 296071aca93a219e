"""What each term of a standardisation does, how well the model fits, and how it compares with others."""
