"""How many spanning trees has the hypercube of dimension 9? The count is far beyond any float.

By Kirchhoff's theorem it is the determinant of the Laplacian without one row and its column.
"""

import linspace
import numpy as np
import scipy.sparse

DIMENSION = 9

vertices = np.repeat(np.arange(2**DIMENSION), DIMENSION)
neighbours = vertices ^ np.tile(2 ** np.arange(DIMENSION), 2**DIMENSION)
adjacency = scipy.sparse.csr_array((np.ones_like(vertices), (vertices, neighbours)))
laplacian = DIMENSION * scipy.sparse.eye_array(2**DIMENSION, format="csr") - adjacency

trees = linspace.det(laplacian[1:, 1:])

print(f"{len(str(trees))} digits: {str(trees)[:20]}…")
