"""The files of VPA/ADAPT 3, from the NOAA Fisheries Toolbox."""
