// A card's controls.
#include "kernel.h"

#include <signal.h>

enum { IEC958_STATUS_BYTES = 24 };

// Completes an id that has either a number or a name.
Element *find_element(Card *card, struct snd_ctl_elem_id *id) {
  for (Element *e = card->elements; e < card->elements + card->element_count; e++) {
    bool is_named = id->iface == e->id.iface && id->device == e->id.device && id->subdevice == e->id.subdevice &&
                    id->index == e->id.index && !strncmp((char *)id->name, (char *)e->id.name, sizeof id->name);
    if (e->is_removed || !(id->numid ? id->numid == e->id.numid : is_named)) continue;
    *id = e->id;
    return e;
  }
  return NULL;
}

static bool is_locked(const Element *e) { return e->owner_pid && kill(e->owner_pid, 0) == 0; }
static bool owns(const File *file, const Element *e) { return e->owner_pid == getpid() && e->owner_fd == file->fd; }
static int length_of(const Element *e) { return e->type == SNDRV_CTL_ELEM_TYPE_IEC958 ? IEC958_STATUS_BYTES : e->count; }

void unlock_elements(File *file) {
  for (Element *e = file->card->elements; e < file->card->elements + file->card->element_count; e++)
    if (e->owner_pid && owns(file, e)) e->owner_pid = 0;
}

static int list(const Card *card, struct snd_ctl_elem_list *list) {
  list->count = list->used = 0;
  for (const Element *e = card->elements; e < card->elements + card->element_count; e++)
    if (!e->is_removed && list->count++ >= list->offset && list->used < list->space) list->pids[list->used++] = e->id;
  return 0;
}

static int describe(const File *file, const Element *e, struct snd_ctl_elem_info *info) {
  unsigned item = info->value.enumerated.item;
  *info = (struct snd_ctl_elem_info){.id = e->id, .type = e->type, .access = e->access, .count = e->count, .owner = -1};
  if (is_locked(e)) {
    info->access |= SNDRV_CTL_ELEM_ACCESS_LOCK | (owns(file, e) ? SNDRV_CTL_ELEM_ACCESS_OWNER : 0);
    info->owner = e->owner_pid;
  }
  if (e->type == SNDRV_CTL_ELEM_TYPE_ENUMERATED) {
    info->value.enumerated.items = e->max + 1;
    info->value.enumerated.item = item > (unsigned)e->max ? (unsigned)e->max : item;
    strcpy(info->value.enumerated.name, e->items[info->value.enumerated.item]);
  } else if (e->type != SNDRV_CTL_ELEM_TYPE_BYTES && e->type != SNDRV_CTL_ELEM_TYPE_IEC958) {
    info->value.integer.min = e->min;
    info->value.integer.max = e->max;
    info->value.integer.step = e->step;
  }
  return 0;
}

static bool holds_bytes(const Element *e) {
  return e->type == SNDRV_CTL_ELEM_TYPE_BYTES || e->type == SNDRV_CTL_ELEM_TYPE_IEC958;
}

static int read_values(const Element *e, struct snd_ctl_elem_value *to) {
  if (!(e->access & SNDRV_CTL_ELEM_ACCESS_READ)) return -EPERM;
  memset(&to->value, 0, sizeof to->value);
  for (int at = 0; at < length_of(e); at++) {
    if (holds_bytes(e)) to->value.bytes.data[at] = e->values[at];
    else if (e->type == SNDRV_CTL_ELEM_TYPE_ENUMERATED) to->value.enumerated.item[at] = e->values[at];
    else to->value.integer.value[at] = e->values[at];
  }
  return 0;
}

static int write_values(const File *file, Element *e, const struct snd_ctl_elem_value *from) {
  if (!(e->access & SNDRV_CTL_ELEM_ACCESS_WRITE) || (is_locked(e) && !owns(file, e))) return -EPERM;
  int32_t values[MAX_VALUES] = {0};
  char text[MAX_VALUES * 12] = "";
  for (int at = 0, end = 0; at < length_of(e); at++) {
    if (holds_bytes(e)) values[at] = from->value.bytes.data[at];
    else if (e->type == SNDRV_CTL_ELEM_TYPE_ENUMERATED) values[at] = from->value.enumerated.item[at];
    else if (e->type == SNDRV_CTL_ELEM_TYPE_BOOLEAN) values[at] = from->value.integer.value[at] != 0;
    else values[at] = from->value.integer.value[at];
    if (!holds_bytes(e) && (values[at] < e->min || values[at] > e->max)) return -EINVAL;
    end += sprintf(text + end, at ? " %d" : "%d", values[at]);
  }
  if (!allows_channel_map(e, values)) return -EINVAL;
  // No block of this process then lies on both sides of the write.
  double time = now();
  advance_all_streams(time);
  trace(file, time, "write\t%u\t%s", e->id.numid, text);
  if (!memcmp(e->values, values, length_of(e) * sizeof *values)) return 0;
  memcpy(e->values, values, length_of(e) * sizeof *values);
  announce(file, e, SNDRV_CTL_EVENT_MASK_VALUE);
  return 0;
}

static int add(File *file, struct snd_ctl_elem_info *info) {
  Card *card = file->card;
  info->id.numid = 0;
  if (find_element(card, &info->id)) return -EBUSY;
  if (card->element_count == card->capacity) return -ENOMEM;
  if (info->count < 1 || info->count > (info->type == SNDRV_CTL_ELEM_TYPE_BYTES ? MAX_VALUES : 128)) return -EINVAL;
  Element *e = &card->elements[card->element_count];
  info->id.numid = card->element_count + 1;
  *e = (Element){.id = info->id, .type = info->type, .count = info->count, .max = 1};
  e->access = (info->access ?: SNDRV_CTL_ELEM_ACCESS_READWRITE) | SNDRV_CTL_ELEM_ACCESS_USER;
  e->access &= ~SNDRV_CTL_ELEM_ACCESS_TLV_READ;
  if (e->type == SNDRV_CTL_ELEM_TYPE_INTEGER) {
    e->min = info->value.integer.min;
    e->max = info->value.integer.max;
    e->step = info->value.integer.step;
  } else if (e->type == SNDRV_CTL_ELEM_TYPE_ENUMERATED) {
    if (info->value.enumerated.items > MAX_ITEMS) return -EINVAL;
    e->max = info->value.enumerated.items - 1;
    const char *name = (const char *)(uintptr_t)info->value.enumerated.names_ptr;
    for (int item = 0; item <= e->max; item++, name += strlen(name) + 1) snprintf(e->items[item], 64, "%s", name);
  }
  card->element_count++;
  announce(file, e, SNDRV_CTL_EVENT_MASK_ADD);
  return 0;
}

static int move_tlv(const File *file, struct snd_ctl_tlv *tlv, bool writes) {
  Element *e = find_element(file->card, &(struct snd_ctl_elem_id){.numid = tlv->numid});
  if (!e) return -ENOENT;
  if (!(e->access & (writes ? SNDRV_CTL_ELEM_ACCESS_TLV_WRITE : SNDRV_CTL_ELEM_ACCESS_TLV_READ))) return -ENXIO;
  if (writes ? tlv->length > sizeof e->tlv : tlv->length < (unsigned)e->tlv_bytes) return -ENOMEM;
  if (!writes) {
    memcpy(tlv->tlv, e->tlv, e->tlv_bytes);
    return 0;
  }
  memcpy(e->tlv, tlv->tlv, e->tlv_bytes = tlv->length);
  e->access |= SNDRV_CTL_ELEM_ACCESS_TLV_READ;
  announce(file, e, SNDRV_CTL_EVENT_MASK_TLV | SNDRV_CTL_EVENT_MASK_INFO);
  return 0;
}

// Each of these structs starts with an id.
static int named_ioctl(File *file, unsigned long request, void *data) {
  Element *e = find_element(file->card, data);
  if (!e) return -ENOENT;
  switch (request) {
    case SNDRV_CTL_IOCTL_ELEM_INFO: return describe(file, e, data);
    case SNDRV_CTL_IOCTL_ELEM_READ: return -file->card->value_error ?: read_values(e, data);
    case SNDRV_CTL_IOCTL_ELEM_WRITE: return -file->card->value_error ?: write_values(file, e, data);
    case SNDRV_CTL_IOCTL_ELEM_LOCK:
      if (is_locked(e)) return -EBUSY;
      e->owner_pid = getpid();
      e->owner_fd = file->fd;
      return 0;
    case SNDRV_CTL_IOCTL_ELEM_UNLOCK:
      if (!owns(file, e)) return is_locked(e) ? -EPERM : -EINVAL;
      return e->owner_pid = 0;
    default:
      if (!(e->access & SNDRV_CTL_ELEM_ACCESS_USER)) return -EINVAL;
      e->is_removed = true;
      announce(file, e, SNDRV_CTL_EVENT_MASK_REMOVE);
      return 0;
  }
}

int element_ioctl(File *file, unsigned long request, void *data) {
  switch (request) {
    case SNDRV_CTL_IOCTL_ELEM_LIST: return list(file->card, data);
    case SNDRV_CTL_IOCTL_ELEM_ADD: return add(file, data);
    case SNDRV_CTL_IOCTL_TLV_READ: return move_tlv(file, data, false);
    case SNDRV_CTL_IOCTL_TLV_WRITE: return move_tlv(file, data, true);
    case SNDRV_CTL_IOCTL_ELEM_INFO:
    case SNDRV_CTL_IOCTL_ELEM_READ:
    case SNDRV_CTL_IOCTL_ELEM_WRITE:
    case SNDRV_CTL_IOCTL_ELEM_LOCK:
    case SNDRV_CTL_IOCTL_ELEM_UNLOCK:
    case SNDRV_CTL_IOCTL_ELEM_REMOVE: return named_ioctl(file, request, data);
    default: return -ENOTTY;
  }
}
