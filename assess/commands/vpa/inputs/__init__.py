"""From a VPA study to the model that it describes."""
