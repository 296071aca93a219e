from assess.commands.cpue.run import standardised  # noqa: F401  # TEMPORARY: the whole file
