"""Files to dated series, and safe output. Internal; see `hb.read_series`."""
