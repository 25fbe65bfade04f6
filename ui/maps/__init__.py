"""What the pages that map areas share: boundaries, a measure by area, and its maps."""
