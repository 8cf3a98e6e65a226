"""Writes files so that none is ever lost or left half done.

From the bottom up:

    atomic      replaces several files, all or none
    archive     the names under which an earlier run's files are kept
    results     the texts of a run's files
    run_folder  saves a run in a folder that may hold another, one run at a time
"""
