"""Tables of test specimens, which `reliab bias` reads."""
