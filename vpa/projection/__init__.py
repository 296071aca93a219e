"""What follows from a fitted VPA: yield per recruit, reference points, and the stock run forward."""
