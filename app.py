"""Burden Explorer's entry point."""

from ui import shell

shell.run()
