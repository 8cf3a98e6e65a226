"""What is special to one conference system's files, reader beside writer."""
