"""Assignment as a flow of reviews from papers to reviewers, solved by OR-Tools.

A venue has too many pairs for one flow. So it starts with a few, and its prices show which to add.

    optimum      the assignment with the largest total score
    fullest      the one that fills the most seats, evens the loads and keeps earlier pairs
    widening     more pairs, until a flow meets the needs or none could
    candidates   the pairs that are worth adding to a flow
    duals        the prices that prove a flow to be the best over its pairs
    pricing      each paper's best reviewers once every reviewer has a price
    network      demands and loads as a graph, and its largest and its best flow
    branches     the nodes with which that graph keeps the bounds on groups
    nesting      which of a venue's rules it can keep so
    arcs         any graph, its costs in whole numbers, and its cheapest flow
"""
