"""The methods. `table` lists them, and `dispatch` runs one within its budget."""
