"""The Cape Town Procedure (CCSBT 2020): from three monitoring series to a TAC."""
