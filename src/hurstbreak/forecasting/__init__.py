"""What every forecast shares, whichever model made it. Internal; see `hb.forecast`."""
