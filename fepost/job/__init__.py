"""The job: its schema, and the runner that joins the stages."""
