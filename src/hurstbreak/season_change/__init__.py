"""The test for a change in the seasonal cycle. Internal; see `hb.season_change_test`."""
