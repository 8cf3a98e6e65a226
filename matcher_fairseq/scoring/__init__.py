"""Makes scores from topics and text. No solver knows of it: it ends in an ordinary file of scores.

    profiles        what is known of each paper and reviewer
    topics          scores by the topics that both have
    texts           scores by the reviewer's closest publications, as `words` or `embeddings` finds
    basis           what those two have in common, and the neutral score where one is lacking
    selection       weighs them together, and chooses the pairs of a large venue

The command line imports `choices` before it parses a word, so nothing is imported here.
"""
