"""LTI 1.3: a platform such as Moodle opens assignments here, and gets their marks."""
