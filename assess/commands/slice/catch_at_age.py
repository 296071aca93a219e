from assess.commands.slice.run import CatchAtAge, catch_at_age  # noqa: F401  # TEMPORARY: the whole file
