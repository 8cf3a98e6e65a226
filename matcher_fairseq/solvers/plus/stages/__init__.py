"""The stages of FairSequencePlus. The folder above lists them in order, and explains the terms."""
