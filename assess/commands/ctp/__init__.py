"""`assess ctp`: one decision of the Cape Town Procedure."""
