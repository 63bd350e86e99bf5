"""Running ordinary NumPy code as compiled loops over tiles, with nothing compiled for each job."""
