"""The colonoscopy fit page."""
