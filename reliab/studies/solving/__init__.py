"""What every study needs to solve designs: their problems, costs, audits and arrays."""
