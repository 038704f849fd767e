"""Page templates, style sheets and the message catalogues."""
