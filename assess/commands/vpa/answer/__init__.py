"""The sentences of a VPA's answer, and the figures of its summary."""
