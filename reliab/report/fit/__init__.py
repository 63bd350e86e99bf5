"""What `reliab fit` found."""
