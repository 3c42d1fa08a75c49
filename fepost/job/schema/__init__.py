"""What a job may say: one module for each subject. docs/job.md describes the keys."""
