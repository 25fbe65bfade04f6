"""Each page's working, with the current numbers in, and its questions for a class."""
