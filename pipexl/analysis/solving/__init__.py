"""PIPE_SOLVE: the value of one input at which a design just meets its goal."""
