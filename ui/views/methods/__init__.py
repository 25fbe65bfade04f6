"""The methods page: a glossary, the sources, and published values beside ours."""
