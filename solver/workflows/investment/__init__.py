"""Whether a change to the railway pays, over all the blockages that it has in a year."""
