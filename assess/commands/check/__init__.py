"""`assess check`: evidence on exceptional circumstances, under section 7 of CCSBT (2020)."""
