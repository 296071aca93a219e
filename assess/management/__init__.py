"""The modern science, on arrays and plain settings. It knows no study, result, file or sentence."""
