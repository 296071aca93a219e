"""The stocks, indices and XSA results that FLR keeps in R data files."""
