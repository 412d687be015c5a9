"""One module or package a model. Each declares `MODEL`, and the catalogue finds it."""
