"""What a notebook shows of a case or an answer."""
