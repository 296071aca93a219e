"""Catch at age from samples: ageing them, raising them to the catch, and adding up the fleets."""
