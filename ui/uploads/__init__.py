"""The one way in for a file: its box, its rows and roles, its questions, and the steps that prepare it."""
