"""Fast convolution of NumPy arrays, exact or to a signal-to-noise ratio that you choose.

`signal` and `ndimage` stand in for the filters of the same names in SciPy, and `Filter` plans one
filter for many arrays or for a stream of blocks. Arithmetic is float32, whatever the dtype.

>>> import fast_filters as ff
>>> ff.signal.convolve([1, 2, 3], [1, 1]).tolist()
[1, 3, 5, 3]
"""

from . import ndimage, signal
from ._filter import Filter, Stream
from ._kernel import forget_plans

__all__ = ["Filter", "Stream", "forget_plans", "ndimage", "signal"]
