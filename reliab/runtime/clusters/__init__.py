"""Starting, joining and feeding Dask clusters: local, on a batch system or over SSH."""
