"""The files of the Lowestoft (ICES) VPA suite."""
