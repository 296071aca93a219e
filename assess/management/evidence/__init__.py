"""Evidence on exceptional circumstances: observations against what was projected."""
