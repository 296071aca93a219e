"""The southern bluefin operating model (Hiramatsu 2004; CCSBT 2005), and its conditioning."""
