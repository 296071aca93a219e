"""The data folders of SAM, and other sets of Lowestoft files that have no index file."""
