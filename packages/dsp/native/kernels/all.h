// The kernels are written once, on vectors of `kLanes` floats, and compiled once for each variant.
// Each file builds on those above it.
#include "vector.h"
#include "bus.h"
#include "mix.h"
#include "g711.h"
#include "codec.h"
#include "dither.h"
#include "resample.h"
#include "filters.h"
#include "fft.h"
#include "convolver.h"
