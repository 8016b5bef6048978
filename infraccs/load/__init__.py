"""Loading: from a study's files to the `input` tables, in one transaction."""
