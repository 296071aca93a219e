"""The files of VPA-2BOX, in the dialects of 2008 and of version 4.01."""
