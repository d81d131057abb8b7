"""Code that generate.sh makes from the contract."""
