"""Recognising and decomposing graphs: forests, cliques, graph classes, treewidth."""
