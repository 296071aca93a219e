"""What a comparison reads from the results and files that it is given."""
