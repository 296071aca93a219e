"""What follows from a fitted VPA: recruitment, yield per recruit, and the stock run forward."""
