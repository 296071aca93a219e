"""Numbers and F from the catches, cohort by cohort, and the rules that close the table."""
