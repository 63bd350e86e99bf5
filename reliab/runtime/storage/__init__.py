"""Result stores in a folder or a bucket, and the lock that keeps two runs apart."""
