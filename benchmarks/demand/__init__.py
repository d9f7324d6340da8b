"""Back-tests of the demand models, on public and generated sales."""
