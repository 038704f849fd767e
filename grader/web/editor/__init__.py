"""Writing an assignment in the browser: the gallery, the editor, and corrections to an assignment in use."""
