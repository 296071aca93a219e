"""Slips in printed tables of catch, F and N."""
