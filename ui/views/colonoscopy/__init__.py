"""The colonoscopy risk page."""
