"""One module a command. It holds a function, or a group of them, under its own name.

`printing` and `progress` are what the commands share.
"""
