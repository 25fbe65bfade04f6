"""Briefings: results gathered from the pages, and the documents made from them."""
