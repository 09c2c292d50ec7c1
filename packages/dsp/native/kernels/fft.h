// A Fourier transform made for convolution. A run of 2n real samples, read as a polynomial modulo x^2n + 1,
// is also one of n complex terms modulo x^n - i: the first half gives the real parts and the second half the
// imaginary ones. Each pass splits a modulus x^m - c into x^(m/2) - r and x^(m/2) + r, where r * r = c.
// That needs no reordering and no step for real input.
//
// `roots` holds the real parts of r for all n - 1 splits, in heap order from index 1, then the imaginary parts.

// `kHalf` is 0, or a value of `half` that is too small for the inner loop to fill a vector.
template <bool kInverse, int kHalf>
void FftPass(float* __restrict re, float* __restrict im, const float* __restrict roots, int size, int half) {
  if (kHalf) half = kHalf;
  const int splits = size / (2 * half);
  for (int split = 0; split < splits; split++, re += 2 * half, im += 2 * half) {
    const float c = roots[splits + split], s = roots[size + splits + split];
    for (int i = 0; i < half; i++) {
      const float ar = re[i], ai = im[i], br = re[half + i], bi = im[half + i];
      if (kInverse) {
        re[i] = ar + br, im[i] = ai + bi;
        re[half + i] = (ar - br) * c + (ai - bi) * s, im[half + i] = (ai - bi) * c - (ar - br) * s;
      } else {
        const float tr = br * c - bi * s, ti = br * s + bi * c;
        re[i] = ar + tr, im[i] = ai + ti;
        re[half + i] = ar - tr, im[half + i] = ai - ti;
      }
    }
  }
}

// In place on `2 * size` floats. There and back multiplies by `size`.
template <bool kInverse>
void Fft(float* samples, const float* roots, int size) {
  for (int step = 1; step < size; step *= 2) {
    const int half = kInverse ? step : size / (2 * step);
    auto pass = half == 1   ? FftPass<kInverse, 1>
                : half == 2 ? FftPass<kInverse, 2>
                : half == 4 ? FftPass<kInverse, 4>
                            : FftPass<kInverse, 0>;
    pass(samples, samples + size, roots, size, half);
  }
}

int32_t Transform(const Arena& arena, int32_t samples, int32_t roots, int32_t size) {
  Fft<false>(arena.At<float>(samples, 2 * size), arena.At<float>(roots, 2 * size), size);
  return 0;
}

// Adds the product of two spectra to a third.
void AddProduct(float* __restrict sum, const float* __restrict a, const float* __restrict b, int size) {
  for (int i = 0; i < size; i++) {
    sum[i] += a[i] * b[i] - a[size + i] * b[size + i];
    sum[size + i] += a[i] * b[size + i] + a[size + i] * b[i];
  }
}
