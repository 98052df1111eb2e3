"""What a table means. Files and objects alike become a `Table`, and are judged here."""
