"""Closed-loop projection of the operating model under management procedures."""
