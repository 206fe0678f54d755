"""The ladder: a relaxation without big-M, whose candidate times grow where they are needed."""
