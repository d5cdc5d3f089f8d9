"""From a series as it comes to findings in plain words. Internal; see `hb.analyze`."""
