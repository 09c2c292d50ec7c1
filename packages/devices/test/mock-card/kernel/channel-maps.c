// A PCM's channel map is a control, whose TLV is a container of the maps that it can have.
#include "kernel.h"

#include <sound/tlv.h>

// Each map is its type, its length in bytes and its positions.
#define FOR_EACH_MAP(map, element) \
  for (const uint32_t *map = (element)->tlv + 2; map < (element)->tlv + (element)->tlv_bytes / 4; map += 2 + map[1] / 4)

// To the first map with so many channels, or to none.
void reset_channel_map(const File *file, const PcmDevice *pcm, unsigned channels) {
  struct snd_ctl_elem_id id = {.iface = SNDRV_CTL_ELEM_IFACE_PCM, .device = pcm->device};
  strcpy((char *)id.name, pcm->stream ? "Capture Channel Map" : "Playback Channel Map");
  Element *element = find_element(file->card, &id);
  if (!element) return;
  memset(element->values, 0, sizeof element->values);
  FOR_EACH_MAP(map, element) {
    if (map[1] / 4 != channels) continue;
    memcpy(element->values, map + 2, map[1]);
    return;
  }
}

// True for an element that is no channel map.
bool allows_channel_map(const Element *element, const int32_t *positions) {
  if (element->id.iface != SNDRV_CTL_ELEM_IFACE_PCM || !strstr((char *)element->id.name, " Channel Map")) return true;
  unsigned channels = element->count;
  while (channels > 0 && !positions[channels - 1]) channels--;
  FOR_EACH_MAP(map, element) {
    bool fits = map[1] / 4 == channels;
    for (unsigned at = 0; fits && at < channels; at++) {
      fits = map[2 + at] == (uint32_t)positions[at];
      for (unsigned other = 0; other < channels; other++)
        fits |= map[0] != SNDRV_CTL_TLVT_CHMAP_FIXED && map[2 + at] == (uint32_t)positions[other];
    }
    if (fits) return true;
  }
  return channels == 0;
}
