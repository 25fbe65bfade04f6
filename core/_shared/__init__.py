"""What the families of estimators have in common."""
