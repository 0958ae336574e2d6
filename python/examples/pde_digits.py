"""How many digits does SciPy get right on a diffusion problem with high contrast?

The conductivity on a grid is 1, except in square inclusions where it is 1e12. The residual of
SciPy's solution is as small as floats allow, which says little about its error.
"""

import linspace
import numpy as np
import scipy.sparse
import scipy.sparse.linalg

SIDE = 40
CONTRAST = 1e12

# The differences along the edges of the grid, with zero values beyond its boundary.
step = scipy.sparse.diags_array([1.0, -1.0], offsets=[0, -1], shape=(SIDE + 1, SIDE))
identity = scipy.sparse.eye_array(SIDE)
gradient = scipy.sparse.vstack(
    [scipy.sparse.kron(step, identity), scipy.sparse.kron(identity, step)]
)

stripes = np.isin(np.arange(SIDE) % 10, [3, 4, 5, 6])
is_inside = np.outer(stripes, stripes).ravel()
conductivity = np.where(abs(gradient) @ is_inside == 2, CONTRAST / 3, 1 / 3)
A = scipy.sparse.csc_array(gradient.T @ scipy.sparse.diags_array(conductivity) @ gradient)
b = np.ones(SIDE * SIDE)

x = scipy.sparse.linalg.spsolve(A, b)
backward_error = np.max(abs(A @ x - b) / (abs(A) @ abs(x) + b))
digits = linspace.check(A, b, x)

print(f"backward error  {backward_error:.0e}")
print(f"correct digits  {digits.worst} at worst, {digits.median} in the median")
