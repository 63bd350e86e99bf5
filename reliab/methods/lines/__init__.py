"""Line sampling: the true probability of failure, from lines parallel to each design point."""
