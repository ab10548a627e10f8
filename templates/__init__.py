"""jinja2 templates of the harness and the HTML report."""
