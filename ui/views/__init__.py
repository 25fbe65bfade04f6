"""Each page's inputs, sentences and charts."""
