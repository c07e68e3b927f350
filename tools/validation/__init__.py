"""The sections of the validation page, one for each paper."""
