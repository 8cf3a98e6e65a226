"""From the words of a command line to its settings. Only this folder knows argparse.

    table           every command and its flags; `shared_flags` and `solver_flags` hold the groups
    flag            how a flag is described
    values          parses one value, such as a count or a bid
    settings_file   reads the same flags from a run.toml
    parser          builds argparse's parser from the table, and merges the flags with the file

To add a flag, describe it here, and give it a field in `cli.settings`. A solver, or a solver's
option that is one number, needs neither: they come from `solvers.table` and `solvers.options`.
"""
