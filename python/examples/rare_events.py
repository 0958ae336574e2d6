"""How often is a queue full? SciPy's answer has no correct digit.

Jobs arrive at a tenth of the rate at which they are served, and there is room for 60. The queue is
full with probability about 1e-60. LU in floats leaves errors near 1e-17 in every probability.
"""

import linspace
import numpy as np
import scipy.sparse
import scipy.sparse.linalg

STATES = 61
ARRIVAL = 1.0
SERVICE = 10.0

rates = scipy.sparse.diags_array([ARRIVAL, SERVICE], offsets=[1, -1], shape=(STATES, STATES))
generator = rates - scipy.sparse.diags_array(rates.sum(axis=1))

# The usual recipe: the balance equations, with the last replaced by "the sum is 1".
system = generator.T.tolil()
system[-1, :] = 1
unit = np.zeros(STATES)
unit[-1] = 1
by_scipy = scipy.sparse.linalg.spsolve(system.tocsc(), unit)

by_linspace = linspace.stationary(generator)

print(f"SciPy     {by_scipy[-1]:.16e}")
print(f"linspace  {by_linspace[-1]:.16e}")
