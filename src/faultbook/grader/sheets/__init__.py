"""From derivations and verdicts to text, HTML, PDF and workbooks."""
