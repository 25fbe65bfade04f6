"""What the pages that take a table share: the table, its columns' roles, and the steps that prepare them."""
