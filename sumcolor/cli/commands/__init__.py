"""One module per command, named after it, with the function `command`."""
