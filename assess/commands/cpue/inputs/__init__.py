"""From a CPUE study to its records of catch and effort."""
