"""Management procedures: from monitoring series to a TAC."""
