"""A reader for each subject: sites, projects, yearly amounts, lines, existing pipelines and ready networks."""
