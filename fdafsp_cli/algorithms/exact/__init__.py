"""The exact method: the best makespan of every set of jobs, then a search for sets that cover them all."""
