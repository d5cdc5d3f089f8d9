"""The test of a link between two series. Internal; see `hb.correlation_test`."""
