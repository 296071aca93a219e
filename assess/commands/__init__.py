"""One folder or file for each command. Each folder has the rooms schema, inputs, run, tables, checks and answer."""
