"""Search over priority orders, which first-fit turns into colorings of any variant."""
