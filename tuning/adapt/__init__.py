"""ADAPT: a VPA's terminal values estimated by fitting it to its indices."""
