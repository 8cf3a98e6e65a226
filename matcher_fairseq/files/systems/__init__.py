"""All that is special to one conference system's files, reader beside writer.

`table` lists the systems. Nothing outside this folder names one.
"""
