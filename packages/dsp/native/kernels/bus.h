// A bus tells where the channels of a signal are and how they are coded. src/convert/bus.ts writes it.

enum Coding : int32_t { kU8, kS8, kS16, kS24, kS24In32, kS32, kF32, kF64, kALaw, kMuLaw };

struct Bus {
  Coding coding;
  int32_t big_endian;
  int32_t sample_size;
  int32_t channels;
  int32_t planes;
  // An address for each plane follows. 0 is silence in a source, and not wanted in a destination.

  int ChannelsPerPlane() const { return planes == 1 ? channels : 1; }

  // Returns `frames` frames of a plane from `offset` on, or null.
  template <typename T = float>
  T* Plane(const Arena& arena, int plane, int offset, int frames) const {
    int32_t address = reinterpret_cast<const int32_t*>(this + 1)[plane];
    if (address == 0) return nullptr;
    if (offset < 0 || frames < 0) throw std::out_of_range("negative number of frames");
    int64_t frame_size = sample_size * ChannelsPerPlane();
    char* start = arena.At<char>(address, (int64_t{offset} + frames) * frame_size);
    return reinterpret_cast<T*>(start + offset * frame_size);
  }
};
