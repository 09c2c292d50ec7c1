// A value that follows a control along a straight line, so that a change does not click.
// src/filter/builder.ts writes it.
#pragma once

#include <algorithm>
#include <cmath>

#include "binding.h"

namespace pipeloom {

struct Glide {
  int32_t control;  // The address of the float to follow.
  int32_t length;   // The frames that a change takes.
  int32_t left;
  float value, goal;

  // Looks at the control. Call it once for each run of samples.
  void Follow(const Arena& arena) {
    float wanted = *arena.At<float>(control);
    if (wanted == goal || !std::isfinite(wanted)) return;
    goal = wanted;
    left = length;
    if (length == 0) value = goal;
  }

  float Slope() const { return left > 0 ? (goal - value) / left : 0; }

  void Advance(int frames) {
    value = frames < left ? value + Slope() * frames : goal;
    left = std::max(left - frames, 0);
  }
};

}  // namespace pipeloom
